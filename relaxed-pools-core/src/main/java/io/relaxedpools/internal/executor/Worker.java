package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.internal.executor.WorkerStates.State;
import org.jspecify.annotations.Nullable;

/** Runs one task at a time. The subclasses differ in the threads that they do it on. */
abstract sealed class Worker implements ExecutorStats.WorkerStats, Runnable permits LoopingWorker, VirtualWorker {
    final WorkerPool pool;
    final WorkerStates states;
    final Backlog backlog;
    final KeyTurn turn;

    private final int number;
    private final WorkerStates.Status status = new WorkerStates.Status();

    /** Null until the factory has made it. */
    private volatile @Nullable Thread thread;

    Worker(int number, WorkerPool pool, WorkerStates states, Backlog backlog) {
        this.number = number;
        this.pool = pool;
        this.states = states;
        this.backlog = backlog;
        this.turn = new KeyTurn(pool, states);
    }

    /** Runs an entry, counts it and frees its place in the backlog, which a loop may hold in a local. */
    final void complete(Runnable entry, Backlog from) {
        try {
            entry.run();
        } catch (Throwable failure) {
            report(failure);
        }
        countCompleted();
        from.release(entry);
    }

    abstract void countCompleted();

    /** Gives a task the interrupt of a stop, which may have come before its thread was ready for it. */
    final void interruptIfStopped() {
        if (pool.phase().isStopped()) {
            Thread.currentThread().interrupt();
        }
    }

    /** The last act of a worker that has begun. */
    final void end(@Nullable Throwable setUpFailure) {
        try {
            turn.abandon();
        } finally {
            states.retire(status);
            pool.workerEnded(this, setUpFailure);
        }
    }

    private void report(Throwable failure) {
        try {
            pool.failures().count();
            Thread current = Thread.currentThread();
            current.getUncaughtExceptionHandler().uncaughtException(current, failure);
        } catch (Throwable ignored) {
            // The JVM ignores what a handler throws, too.
        }
    }

    int number() {
        return number;
    }

    WorkerStates.Status status() {
        return status;
    }

    @Nullable
    Thread thread() {
        return thread;
    }

    void setThread(@Nullable Thread thread) {
        this.thread = thread;
    }

    boolean isStarting() {
        return status.get() == State.STARTING;
    }

    /** Returns whether it is in a task, or between two. */
    boolean isRunning() {
        return status.get() == State.RUNNING;
    }

    boolean isBlocked() {
        Thread own = thread;
        return isRunning() && own != null && own.getState() != Thread.State.RUNNABLE;
    }

    @Override
    public String name() {
        Thread own = thread;
        return own == null ? "" : own.getName();
    }

    @Override
    public boolean isActive() {
        return status.get().isActive();
    }
}
