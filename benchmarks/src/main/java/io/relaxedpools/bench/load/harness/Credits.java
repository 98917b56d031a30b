package io.relaxedpools.bench.load.harness;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Bounds the backlog in the same way for every contender: a giver spends a credit on each batch, and a taker returns
 * one whenever its own count has grown by a batch. So the harness makes two shared writes a batch.
 */
public final class Credits {
    /** So large that waking a giver once a batch costs little beside the cheapest tasks. */
    public static final int TINY_BATCH = 8192;

    private static final int SPARE_BATCHES = 8;

    private final Semaphore permits;

    public Credits(int takers) {
        permits = new Semaphore(batches(takers));
    }

    /** Returns the bound on the backlog. Each taker may sit on almost a batch that it has not yet credited. */
    public static int batches(int takers) {
        return takers + SPARE_BATCHES;
    }

    public void spend() {
        try {
            if (!permits.tryAcquire(Team.PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
                throw new IllegalStateException("the backlog stopped shrinking: work is lost or stuck");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the backlog to shrink", e);
        }
    }

    public void refund() {
        permits.release();
    }
}
