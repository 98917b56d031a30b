package com.example.comparison.support;

import java.util.Locale;

/** How this run includes the starter. Every outcome that may differ between the modes is named here. */
public enum Mode {
    /** The starter's jars are not on the class path. */
    PLAIN,
    STARTER,
    /** The starter is on the class path, with {@code relaxed.pool.enabled=false}. */
    DISABLED;

    public static final Mode CURRENT =
            valueOf(System.getProperty("comparison.mode").toUpperCase(Locale.ROOT));

    /** The prefix of the default executor's threads. */
    public static final String DEFAULT_EXECUTOR = CURRENT == STARTER ? "relaxed-" : "task-";

    /** Where {@code @Async} runs if plain Boot falls back on its scheduler or on a new thread for each task. */
    public static String asyncFallback(String onPlainBoot) {
        return CURRENT == STARTER ? DEFAULT_EXECUTOR : onPlainBoot;
    }

    /** The number of warnings that work stays on an executor of the application's or a library's. */
    public static int warningsOfOwnExecutor() {
        return CURRENT == STARTER ? 1 : 0;
    }
}
