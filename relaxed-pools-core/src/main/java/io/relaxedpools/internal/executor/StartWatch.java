package io.relaxedpools.internal.executor;

import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Looks after threads that would not start, that ended before they ran their worker, or that are slow to get there.
 * While a failure is on record no other thread is tried. The timer brings on the next attempt or, if it has no thread
 * either, whoever next submits, shuts down or awaits termination.
 */
final class StartWatch extends Watch {
    static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final WorkerPool pool;
    private final WorkerRegistry registry;
    /** Keeps a long outage to one log entry. */
    private final AtomicBoolean logged = new AtomicBoolean();

    private volatile @Nullable Throwable failure;
    private volatile long failedAt;

    StartWatch(WatchTimer timer, WorkerPool pool, WorkerRegistry registry) {
        super(timer, PERIOD_NANOS);
        this.pool = pool;
        this.registry = registry;
    }

    @Nullable
    Throwable failure() {
        return failure;
    }

    void setFailure(@Nullable Throwable cause) {
        failedAt = System.nanoTime();
        failure = cause;
    }

    boolean isRetryDue() {
        return System.nanoTime() - failedAt >= PERIOD_NANOS;
    }

    void report(Throwable cause) {
        tryArm();
        if (logged.compareAndSet(false, true)) {
            log(Level.WARNING, "Could not start a worker; accepted tasks are kept, and it will be tried again", cause);
        }
    }

    void endOutage() {
        logged.set(false);
    }

    /** Stands in for the timer, on the caller's thread. */
    void inspectUnlessArmed() {
        if (!isArmed() && isNeeded()) {
            inspect();
        }
    }

    @Override
    boolean isNeeded() {
        return failure != null || registry.workers().stream().anyMatch(Worker::isStarting);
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
