package io.relaxedpools.internal.store;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A striped count. Unlike a {@code LongAdder} it neither retries nor allocates. So it keeps an operation wait-free, and
 * cannot run out of memory in one that has already added or taken its item.
 */
public final class Tally {
    private static final int MAX_STRIPES = 32;
    private static final int LONGS_APART = 16;

    static {
        // The first use takes memory.
        new Tally(Integer.MAX_VALUE).increment();
    }

    private final AtomicLongArray cells;
    private final int mask;

    /** Makes a count for all the CPUs, or for an equal share of them if there are several like it. */
    public Tally(int shares) {
        int threads = Runtime.getRuntime().availableProcessors() / shares;
        int stripes = Math.min(MAX_STRIPES, Integer.highestOneBit(Math.max(1, threads)) * 2);
        mask = stripes - 1;
        cells = new AtomicLongArray((stripes + 1) * LONGS_APART);
    }

    public void increment() {
        add(1);
    }

    public void add(long delta) {
        cells.getAndAdd(cell((int) Thread.currentThread().getId() & mask), delta);
    }

    public long sum() {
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
