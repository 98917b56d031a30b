package com.example.comparison.support;

import org.springframework.boot.SpringBootVersion;

/** The Boot version of this run, for the cases in which plain Boot 3.5 and 4 differ. */
public final class Boot {
    public static final boolean IS_3 = SpringBootVersion.getVersion().startsWith("3.");

    private Boot() {}
}
