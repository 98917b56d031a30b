package io.relaxedpools.spring.internal.task;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Turns new submitters away, and holds a shutdown back for those who have entered. Boot's executor without a pool still
 * runs the task of a submitter that waits at its concurrency limit when it is closed.
 */
final class SubmitGate {
    private static final int CLOSED = Integer.MIN_VALUE;

    /** The submitters inside, plus {@link #CLOSED}. */
    private final AtomicInteger state = new AtomicInteger();

    private final Runnable shutdown;

    SubmitGate(Runnable shutdown) {
        this.shutdown = shutdown;
    }

    void enter() {
        if (state.getAndUpdate(now -> now < 0 ? now : now + 1) < 0) {
            throw new RejectedExecutionException("the executor is shut down");
        }
    }

    void leave() {
        if (state.decrementAndGet() == CLOSED) {
            shutdown.run();
        }
    }

    void close() {
        if (state.getAndUpdate(now -> now | CLOSED) == 0) {
            shutdown.run();
        }
    }
}
