package io.relaxedpools.atomic.internal;

import io.relaxedpools.atomic.ContentionPolicy;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The paper's Algorithm 2. Since threads do not register, the number of slices follows from how many have failed
 * lately: each sets one of 64 bits, picked by its id, and the bits are forgotten after two epochs.
 */
final class TimeSlices extends Contention {
    private static final int WAITS_PER_EPOCH = 16;

    private final int concurrency;
    private final long slice;
    private final long maxWait;
    private final Clock clock;

    // Updates race, and a lost one miscounts the contenders until that thread fails again.
    private volatile long epoch;
    private volatile long thisEpoch;
    private volatile long lastEpoch;

    TimeSlices(ContentionPolicy.TimeSlice policy, Clock clock) {
        this.concurrency = policy.concurrency();
        this.slice = policy.slice().toNanos();
        this.maxWait = policy.maxWait().toNanos();
        this.clock = clock;
    }

    @Override
    void onFailure(boolean mayPause) {
        long now = clock.nanoTime();
        int slices = (countContenders(now) - 1) / concurrency + 1;
        int slicesAhead = slices == 1 ? 0 : ThreadLocalRandom.current().nextInt(slices);
        if (mayPause && slicesAhead > 0) {
            clock.pause(Math.min(maxWait, slicesAhead * slice - Math.floorMod(now, slice)));
        }
    }

    private int countContenders(long now) {
        long current = Math.floorDiv(now, WAITS_PER_EPOCH * maxWait);
        long known = epoch;
        if (current != known) {
            epoch = current;
            lastEpoch = current == known + 1 ? thisEpoch : 0;
            thisEpoch = 0;
        }
        long seen = thisEpoch;
        long withCaller = seen | (1L << (Thread.currentThread().getId() & 63));
        if (withCaller != seen) {
            thisEpoch = withCaller;
        }
        // A failure proves a rival, even one that has never failed.
        return Math.max(2, Long.bitCount(withCaller | lastEpoch));
    }
}
