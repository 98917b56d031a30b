package io.relaxedpools.internal.executor;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A waiting task with the virtual thread that will run it. The submitter makes that thread, so it inherits what it
 * would under the JDK's and Spring's executors of one thread a task: inheritable thread locals and the context class
 * loader.
 */
final class VirtualTask implements CancellableTask {
    private final Runnable task;
    private final Thread thread;

    /** What the thread is to do. Whoever takes it from here does it. */
    private final AtomicReference<@Nullable Runnable> body = new AtomicReference<>();

    VirtualTask(Runnable task, ThreadFactory threads) {
        this.task = task;
        this.thread = threads.newThread(this::runBody);
    }

    /** Returns the task as it was submitted. */
    static Runnable open(Runnable task) {
        return task instanceof VirtualTask virtual ? virtual.task : task;
    }

    Thread thread() {
        return thread;
    }

    /** Returns false if the thread will never run the body. A start can throw although the thread is scheduled. */
    boolean start(Runnable body) {
        this.body.set(body);
        try {
            thread.start();
            return true;
        } catch (RuntimeException | Error e) {
            return this.body.getAndSet(null) == null;
        }
    }

    private void runBody() {
        Runnable taken = body.getAndSet(null);
        if (taken != null) {
            taken.run();
        }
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
