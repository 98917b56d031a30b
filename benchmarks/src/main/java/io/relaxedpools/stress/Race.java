package io.relaxedpools.stress;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes two actors collide. jcstress starts them together only once a batch, which is too seldom when one does more work
 * than the other.
 */
public final class Race {
    private static final int PATIENCE = 2_000;
    /** Larger than a core's own caches. */
    private static final int[] COLD = new int[1 << 24];

    private final AtomicInteger arrived = new AtomicInteger();

    /** Waits a little for the other actor, then spins a random number of times below the given one. */
    public void start(int spread) {
        int delay = ThreadLocalRandom.current().nextInt(spread);
        arrived.incrementAndGet();
        for (int spin = 0; spin < PATIENCE && arrived.get() < 2; spin++) {
            Thread.onSpinWait();
        }
        for (int spin = 0; spin < delay; spin++) {
            Thread.onSpinWait();
        }
    }

    /** Queues stores that miss the cache, so that the caller's next store stays invisible for longer unless fenced. */
    public static void delayNextStore() {
        int at = ThreadLocalRandom.current().nextInt();
        for (int i = 0; i < 8; i++) {
            at = at * 1_664_525 + 1_013_904_223;
            COLD[at >>> 8] = i;
        }
    }
}
