package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.wait.SpinPolicy;

/**
 * Keeps consumers some way behind a fast producer. Right behind it, they would pull the cache line away on
 * every item and hold all to the speed of the interconnect. Confined to the consumer.
 */
final class Backoff {
    /** A smaller pool would be full early in the pause, and hold its producers up for the rest. */
    static final int MIN_CAPACITY = 512;

    /** Items closer together than this, on average over a window, are a stream. */
    private static final long STREAM_NANOS_PER_ITEM = 400;

    private static final int WINDOW = 256;
    private static final long PAUSE_NANOS = 30_000;
    /** Fewer items than this in a pause mean that the producer was waiting for the consumer, or for its CPU. */
    private static final int WORTHWHILE_BATCH = 16;

    private final SpinPolicy spinPolicy;
    private final int cpus;
    private long takenAtWindowStart;
    private long windowStart;
    private boolean streaming;

    Backoff(SpinPolicy spinPolicy, int cpus) {
        this.spinPolicy = spinPolicy;
        this.cpus = cpus;
    }

    /** Lets a batch build up in a lane that has run dry, given how many items the consumer has taken by now. */
    void caughtUpWith(Lane lane, long taken, long now) {
        long inWindow = taken - takenAtWindowStart;
        if (inWindow >= WINDOW) {
            streaming = now - windowStart < inWindow * STREAM_NANOS_PER_ITEM;
            takenAtWindowStart = taken;
            windowStart = now;
        }
        if (streaming && spinPolicy.shouldSpin()) {
            long end = lane.end();
            SpinPolicy.pause(PAUSE_NANOS);
            spinPolicy.record(lane.end() - end >= WORTHWHILE_BATCH);
        }
    }

    /** Otherwise a consumer that has items may be waiting for the very CPU that a pause would use. */
    boolean mayAllRun(int consumers) {
        return consumers < cpus;
    }
}
