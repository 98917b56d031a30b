package io.relaxedpools.spring.internal.settings;

import org.springframework.core.env.Environment;

/** Boot's switch for virtual threads. Boot's own class for it is in another package in each version. */
public final class VirtualThreads {
    private static final int FIRST_JAVA = 21;

    private VirtualThreads() {}

    public static boolean areEnabled(Environment environment) {
        return Runtime.version().feature() >= FIRST_JAVA
                && environment.getProperty("spring.threads.virtual.enabled", Boolean.class, false);
    }
}
