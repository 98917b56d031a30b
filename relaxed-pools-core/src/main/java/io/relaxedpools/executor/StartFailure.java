package io.relaxedpools.executor;

import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A thread that would not start. While one is on record no other is tried. The timer brings on the next attempt or, if
 * it has no thread either, whoever next submits, shuts down or awaits termination.
 */
final class StartFailure extends Watch {
    static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Runnable retry;
    private volatile @Nullable Throwable cause;
    private volatile long failedAt;
    /** Keeps a long outage to one log entry. Guarded by the crew's lock. */
    private boolean logged;

    StartFailure(WatchTimer timer, Runnable retry) {
        super(timer, RETRY_NANOS);
        this.retry = retry;
    }

    @Nullable
    Throwable cause() {
        return cause;
    }

    boolean isDue() {
        return System.nanoTime() - failedAt >= RETRY_NANOS;
    }

    void record(Throwable failure) {
        failedAt = System.nanoTime();
        cause = failure;
        arm();
        if (!logged) {
            logged = true;
            log(
                    Level.WARNING,
                    "Could not start a worker; accepted tasks are kept, and it will be tried again",
                    failure);
        }
    }

    void clear() {
        cause = null;
    }

    void endOfOutage() {
        logged = false;
    }

    @Override
    boolean isNeeded() {
        return cause != null;
    }

    @Override
    void inspect() {
        if (isNeeded()) {
            retry.run();
        }
    }
}
