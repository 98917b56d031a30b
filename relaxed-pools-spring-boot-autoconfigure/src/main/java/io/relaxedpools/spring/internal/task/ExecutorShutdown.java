package io.relaxedpools.spring.internal.task;

import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.executor.ExecutorAccess;
import io.relaxedpools.internal.executor.WorkerPool;
import io.relaxedpools.spring.internal.settings.Key;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** The end of one executor: waiting for its tasks, for {@code shutdown-timeout} in all, and then giving up on them. */
public final class ExecutorShutdown {
    /** How long workers get to react to an interrupt, or to exit. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final String name;
    private final RelaxedExecutor executor;
    private final WorkerThreadFactory threads;
    private final Duration timeout;
    private volatile long nanosLeft;
    private volatile boolean aborted;

    ExecutorShutdown(String name, RelaxedExecutor executor, WorkerThreadFactory threads, Duration timeout) {
        this.name = name;
        this.executor = executor;
        this.threads = threads;
        this.timeout = timeout;
        this.nanosLeft = TimeUnit.NANOSECONDS.convert(timeout);
    }

    public long nanosLeft() {
        return nanosLeft;
    }

    public long completed() {
        return executor.stats().completed();
    }

    public boolean hasTimeLeft(long start) {
        return !aborted && leftSince(start) > 0;
    }

    /** Takes the time since {@code start} off what is left. */
    public void charge(long start) {
        nanosLeft = leftSince(start);
    }

    private long leftSince(long start) {
        return Math.max(0, nanosLeft - (System.nanoTime() - start));
    }

    public void awaitIdleOrAbort(long start) {
        if (!aborted && !awaitIdle(leftSince(start))) {
            abort();
        }
    }

    /** Waits until no task runs but the caller's own, and none could start. An interrupt ends the wait. */
    boolean awaitIdle(long nanos) {
        try {
            return isOwnTask() ? awaitOtherWorkers(nanos) : executor.awaitQuiescence(Duration.ofNanos(nanos));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** For a task that stops or closes its own executor, which is never quiescent meanwhile. */
    private boolean awaitOtherWorkers(long nanos) throws InterruptedException {
        long start = System.nanoTime();
        WorkerPool pool = ExecutorAccess.poolOf(executor);
        int own = pool.isWorkerThread(Thread.currentThread()) ? 1 : 0;
        // Not the number of waiting tasks, which includes those that wait for this one's key.
        while (pool.hasWork() || executor.stats().activeWorkers() > own) {
            if (System.nanoTime() - start >= nanos) {
                return false;
            }
            Thread.sleep(1);
        }
        return true;
    }

    void close() {
        long start = System.nanoTime();
        executor.resume();
        awaitIdleOrAbort(start);
        executor.shutdown();
        // A task may have slipped in just before the shutdown.
        if (!aborted && !isOwnTask() && !awaitTermination(Math.max(leftSince(start), GRACE_NANOS))) {
            abort();
        }
        charge(start);
    }

    private void abort() {
        aborted = true;
        int running = executor.stats().activeWorkers();
        List<Runnable> waiting = executor.shutdownNow();
        cancelFutures(waiting);
        if (!awaitTermination(GRACE_NANOS)) {
            threads.cancelRunningFutures();
            cancelFutures(ExecutorAccess.poolOf(executor).runningVirtualTasks());
        }
        if (running > 0 || !waiting.isEmpty()) {
            ManagedExecutor.LOG.warn("Executor '" + name + "' did not finish within its shutdown-timeout of "
                    + Key.spell(timeout)
                    + ": " + waiting.size() + " tasks did not run, and " + running + " were interrupted, of which "
                    + executor.stats().activeWorkers() + " still run");
        }
    }

    private static void cancelFutures(List<Runnable> entries) {
        for (Runnable entry : entries) {
            if (DecoratedTask.open(entry) instanceof Future<?> future) {
                future.cancel(false);
            }
        }
    }

    private boolean isOwnTask() {
        WorkerPool pool = ExecutorAccess.poolOf(executor);
        return pool.isWorkerThread(Thread.currentThread()) || pool.backlog().isAnyKeyOwnedBy(Thread.currentThread());
    }

    private boolean awaitTermination(long nanos) {
        try {
            return executor.awaitTermination(nanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
