package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.timer.Reporters;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The record of a worker that could not be started. While there is one, no other is tried. */
public final class StartFailure {
    public static final long RETRY_NANOS = 50_000_000;

    /** Keeps a long outage to one log entry. */
    private final AtomicBoolean logged = new AtomicBoolean();

    private volatile @Nullable Throwable cause;
    private volatile long at;

    public @Nullable Throwable cause() {
        return cause;
    }

    void set(@Nullable Throwable failure) {
        at = System.nanoTime();
        cause = failure;
    }

    boolean isRetryDue() {
        return System.nanoTime() - at >= RETRY_NANOS;
    }

    void logOnce(Throwable failure) {
        if (logged.compareAndSet(false, true)) {
            Reporters.warn("Could not start a worker; accepted tasks are kept, and it will be tried again", failure);
        }
    }

    void endOutage() {
        logged.set(false);
    }
}
