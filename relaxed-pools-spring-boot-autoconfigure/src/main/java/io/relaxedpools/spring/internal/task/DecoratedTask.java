package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.executor.CancellableTask;

/** A task that is decorated, timed, or able to time out. Other tasks wait in the pool as they are. */
final class DecoratedTask implements CancellableTask {
    private final Runnable task;
    private final Runnable decorated;
    private final TimingSampler timing;
    private final long submitted;

    /** @param submitted from {@link TimingSampler#stamp()} */
    DecoratedTask(Runnable task, Runnable decorated, TimingSampler timing, long submitted) {
        this.task = task;
        this.decorated = decorated;
        this.timing = timing;
        this.submitted = submitted;
    }

    /** Returns the task as it was submitted. */
    static Runnable open(Runnable entry) {
        return entry instanceof DecoratedTask envelope ? envelope.task : entry;
    }

    /**
     * What a decorator returned runs even if it is cancelled, as it does on Boot's executor: it may have something to
     * release. Only a timeout drops it.
     */
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean isCancelled() {
        if (task instanceof RelaxedFuture<?> relaxed) {
            return decorated == task ? relaxed.isDropped() : relaxed.isExpired();
        }
        return decorated == task && task instanceof TaskFuture<?> future && future.isCancelled();
    }

    @Override
    public void run() {
        if (submitted == TimingSampler.UNTIMED) {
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
        if (!(task instanceof TaskFuture<?> future)) {
            decorated.run();
            return;
        }
        WorkerThreadFactory.Worker worker = WorkerThreadFactory.enter(future);
        try {
            decorated.run();
        } catch (Throwable failure) {
            future.fail(failure);
            // Thrown on to be logged and counted, as nobody looks at the future of a void method.
            throw failure;
        } finally {
            WorkerThreadFactory.leave(worker);
        }
    }
}
