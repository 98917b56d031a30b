package io.relaxedpools.spring.internal.task;

/**
 * A task that is decorated, or whose times are sampled. Other tasks wait in the pool as they are.
 *
 * @param submitted from {@link TimingSampler#stamp()}
 */
record DecoratedTask(Runnable task, Runnable decorated, TimingSampler timing, long submitted) implements Runnable {
    /** Returns the task as it was submitted. */
    static Runnable open(Runnable entry) {
        return entry instanceof DecoratedTask envelope ? envelope.task : entry;
    }

    @Override
    public void run() {
        long started = timing.recordWait(submitted);
        try {
            decorated.run();
        } finally {
            timing.recordRun(started);
        }
    }
}
