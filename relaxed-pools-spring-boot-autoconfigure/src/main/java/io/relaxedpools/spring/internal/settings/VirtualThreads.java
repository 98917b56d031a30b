package io.relaxedpools.spring.internal.settings;

import org.springframework.core.env.Environment;

/** Boot's switch for virtual threads. Boot's own class for it is in another package in each version. */
final class VirtualThreads {
    static final int FIRST_JAVA = 21;

    private VirtualThreads() {}

    static boolean areSupported() {
        return Runtime.version().feature() >= FIRST_JAVA;
    }

    static boolean areEnabled(Environment environment) {
        return areSupported() && environment.getProperty("spring.threads.virtual.enabled", Boolean.class, false);
    }
}
