package com.example.released;

import java.util.List;

/** The use of what a release after the first has added. */
interface Addition {
    /** Returns further lines for {@link Main} to write down. */
    List<String> use() throws Exception;
}
