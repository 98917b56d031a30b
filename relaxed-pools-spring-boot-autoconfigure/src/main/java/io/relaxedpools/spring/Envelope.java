package io.relaxedpools.spring;

/** A task that is decorated, timed, or both. Other tasks wait in the pool as they are. */
final class Envelope implements Runnable {
    private final Runnable task;
    private final Runnable decorated;
    private final Timing timing;
    private final long submitted;

    /** @param submitted from {@link Timing#stamp()} */
    Envelope(Runnable task, Runnable decorated, Timing timing, long submitted) {
        this.task = task;
        this.decorated = decorated;
        this.timing = timing;
        this.submitted = submitted;
    }

    /** Returns the task as it was submitted. */
    static Runnable open(Runnable entry) {
        return entry instanceof Envelope envelope ? envelope.task : entry;
    }

    @Override
    public void run() {
        if (submitted == Timing.UNTIMED) {
            runDecorated();
            return;
        }
        long started = timing.recordWait(submitted);
        try {
            runDecorated();
        } finally {
            timing.recordRun(started);
        }
    }

    private void runDecorated() {
        if (!(task instanceof Promise<?> promise)) {
            decorated.run();
            return;
        }
        WorkerThreads.Worker worker = WorkerThreads.enter(promise);
        try {
            decorated.run();
        } catch (Throwable failure) {
            promise.fail(failure);
            // Thrown on to be logged and counted, as nobody looks at the future of a void method.
            throw failure;
        } finally {
            WorkerThreads.leave(worker);
        }
    }
}
