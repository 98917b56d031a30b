package io.relaxedpools.spring.internal.task;

import org.jspecify.annotations.Nullable;

/** Makes the threads that wait for an executor to pause or to end. They inherit nothing from their maker. */
record Daemons(String prefix, @Nullable ClassLoader classLoader) {
    Thread newThread(String job, Runnable body) {
        Thread thread = new Thread(null, body, prefix + job, 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(classLoader);
        return thread;
    }
}
