package io.relaxedpools.spring.internal.task;

import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.executor.ExecutorAccess;
import io.relaxedpools.internal.executor.WorkerPool;
import java.time.Duration;

/** Waits until an executor runs no task, and could start none. A task that waits for this does not count itself. */
final class Idleness {
    private final RelaxedExecutor executor;

    Idleness(RelaxedExecutor executor) {
        this.executor = executor;
    }

    boolean isOwnTask() {
        WorkerPool pool = ExecutorAccess.poolOf(executor);
        return pool.isWorkerThread(Thread.currentThread()) || pool.backlog().isAnyKeyOwnedBy(Thread.currentThread());
    }

    /** An interrupt ends the wait, and stays set. */
    boolean await(long nanos) {
        try {
            return isOwnTask() ? awaitOtherWorkers(nanos) : executor.awaitQuiescence(Duration.ofNanos(nanos));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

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
}
