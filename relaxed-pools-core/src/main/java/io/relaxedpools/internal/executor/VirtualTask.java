package io.relaxedpools.internal.executor;

import java.util.concurrent.ThreadFactory;

/**
 * A waiting task with the virtual thread that will run it. The submitter makes that thread, so it inherits what it
 * would under the JDK's and Spring's executors of one thread a task: inheritable thread locals and the context class
 * loader.
 */
final class VirtualTask extends StartOnce implements CancellableTask {
    private final Runnable task;

    VirtualTask(Runnable task, ThreadFactory threads) {
        super(threads);
        this.task = task;
    }

    /** Returns the task as it was submitted. */
    static Runnable open(Runnable task) {
        return task instanceof VirtualTask virtual ? virtual.task : task;
    }

    @Override
    public void run() {
        task.run();
    }

    @Override
    public boolean isCancelled() {
        return task instanceof CancellableTask cancellable && cancellable.isCancelled();
    }
}
