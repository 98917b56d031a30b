package io.relaxedpools.internal.worker;

import org.jspecify.annotations.Nullable;

/** Tells the sizing whose task has failed or has submitted another. */
final class CurrentWorker {
    private static final ThreadLocal<@Nullable Worker> CURRENT = new ThreadLocal<>();

    private CurrentWorker() {}

    static void set(@Nullable Worker worker) {
        try {
            CURRENT.set(worker);
        } catch (OutOfMemoryError e) {
            // The sizing sees less, and the task runs all the same.
        }
    }

    static @Nullable Worker get() {
        try {
            return CURRENT.get();
        } catch (OutOfMemoryError e) {
            return null;
        }
    }
}
