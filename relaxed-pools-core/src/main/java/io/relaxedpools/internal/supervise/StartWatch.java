package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.worker.StartFailure;
import io.relaxedpools.internal.worker.Worker;
import io.relaxedpools.internal.worker.WorkerPool;
import io.relaxedpools.internal.worker.WorkerRegistry;

/**
 * Looks after threads that would not start, that ended before they ran their worker, or that are slow to get there.
 * While a failure is on record no other thread is tried. The timer brings on the next attempt or, if it has no thread
 * either, whoever next submits, shuts down or awaits termination.
 *
 * <p>A factory's thread that hangs before it runs its worker counts against the size for as long as it lives. Its task
 * waits up to one period for another thread, if one may start, and up to two if the thread ended instead.
 */
final class StartWatch extends Watch {
    private final WorkerPool pool;
    private final WorkerRegistry registry;

    StartWatch(Timer timer, WorkerPool pool) {
        super(timer, StartFailure.RETRY_NANOS);
        this.pool = pool;
        this.registry = pool.registry();
    }

    /** Stands in for the timer, on the caller's thread. */
    void inspectUnlessArmed() {
        if (!isArmed() && isNeeded()) {
            inspect();
        }
    }

    @Override
    boolean isNeeded() {
        return pool.startFailure().cause() != null
                || registry.workers().stream().anyMatch(Worker::isStarting);
    }

    @Override
    void inspect() {
        registry.expectNone();
        pool.retryStart();
        for (Worker worker : registry.workers()) {
            Thread thread = worker.thread();
            if (worker.isStarting() && thread != null && thread.getState() == Thread.State.TERMINATED) {
                pool.failStart(
                        worker, new IllegalStateException(thread.getName() + " ended without running its worker"));
            }
        }
    }
}
