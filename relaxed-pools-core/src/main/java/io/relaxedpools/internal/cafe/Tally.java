package io.relaxedpools.internal.cafe;

import java.util.concurrent.atomic.AtomicLongArray;

/** A striped count. Unlike a {@code LongAdder} it neither retries nor allocates, so it keeps a put wait-free. */
final class Tally {
    private static final int MAX_STRIPES = 32;
    private static final int LONGS_APART = 16;

    private final AtomicLongArray cells;
    private final int mask;

    /** Makes a count for the given number of threads running at once. */
    Tally(int threads) {
        int stripes = Math.min(MAX_STRIPES, Integer.highestOneBit(Math.max(1, threads)) * 2);
        mask = stripes - 1;
        cells = new AtomicLongArray((stripes + 1) * LONGS_APART);
    }

    void increment() {
        cells.getAndIncrement(cell((int) Thread.currentThread().getId() & mask));
    }

    long sum() {
        long sum = 0;
        for (int stripe = 0; stripe <= mask; stripe++) {
            sum += cells.get(cell(stripe));
        }
        return sum;
    }

    private static int cell(int stripe) {
        return (stripe + 1) * LONGS_APART - 1;
    }
}
