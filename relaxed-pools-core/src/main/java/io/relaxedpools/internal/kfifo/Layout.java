package io.relaxedpools.internal.kfifo;

import io.relaxedpools.cpu.internal.UsableCpus;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntSupplier;

/**
 * The sizes and choices that affect speed but no guarantee. Tests shrink them to reach every boundary.
 *
 * @param blockSlots the least number of slots in a block
 * @param maxLanes the most lanes in a segment, a power of two
 * @param maxCells the most cells in a ring, a power of two above 1
 * @param origin the position of the first slot
 * @param home the lane that the calling thread tries first, modulo the number of lanes
 * @param random picks the lanes that it tries next
 */
record Layout(int blockSlots, int maxLanes, int maxCells, long origin, IntSupplier home, IntSupplier random) {

    static final Layout STANDARD = new Layout(
            256,
            Math.min(64, powerOfTwoFrom(UsableCpus.count())),
            256,
            0,
            () -> (int) Thread.currentThread().getId(),
            () -> ThreadLocalRandom.current().nextInt());

    static {
        // The first use takes memory, which a take may not have.
        var unused = STANDARD.home.getAsInt() + STANDARD.random.getAsInt();
    }

    /** Returns the least power of two that is at least {@code n} and at least 2. */
    static int powerOfTwoFrom(int n) {
        return Integer.highestOneBit(Math.max(1, n - 1)) << 1;
    }
}
