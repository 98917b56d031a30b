package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.function.LongSupplier;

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
    private static final int MOST_PAUSES = 15;
    /** Fewer items than this in a pause mean that the producer was waiting for the consumer, or for its CPU. */
    private static final int WORTHWHILE_BATCH = 16;

    private final SpinPolicy spinPolicy;
    private final int cpus;
    private final LongSupplier clock;
    private long takenAtWindowStart;
    private long windowStart;
    private boolean streaming;

    private long judgedAt;
    private long othersTook;
    private boolean othersStream;

    Backoff(SpinPolicy spinPolicy, int cpus, LongSupplier clock) {
        this.clock = clock;
        this.judgedAt = clock.getAsLong();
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

    /**
     * Pauses in place of a steal, if the round that has just ended saw only consumers that keep up with a stream. The more
     * thieves can run at once, the more often each pauses, so that together they steal no more often than two would.
     *
     * @param advance the fewest items that any of them took since the round before
     * @return whether it paused
     */
    boolean pauseForOwner(long advance, int pauses, int consumers) {
        if (pauses >= Math.min(MOST_PAUSES, Math.min(cpus, consumers + 1) / 2 - 1) || !SpinPolicy.maySpin()) {
            return false;
        }
        long now = clock.getAsLong();
        othersTook += advance;
        // A shorter time says nothing, and thieves that judged by it would take a chunk back and forth.
        if (now - judgedAt >= PAUSE_NANOS) {
            othersStream = now - judgedAt < othersTook * STREAM_NANOS_PER_ITEM;
            othersTook = 0;
            judgedAt = now;
        }
        if (othersStream) {
            SpinPolicy.pause(PAUSE_NANOS);
        }
        return othersStream;
    }
}
