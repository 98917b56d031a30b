package com.example.released;

import java.util.List;

/** A key and the values to try for it. */
record Setting(String key, List<String> values) {

    static Setting parse(String line) {
        List<String> words = List.of(line.split(" ", -1));
        return new Setting(words.get(0), words.subList(1, words.size()));
    }

    String line() {
        return key + " " + String.join(" ", values);
    }
}
