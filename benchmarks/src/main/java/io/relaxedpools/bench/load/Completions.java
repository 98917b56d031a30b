package io.relaxedpools.bench.load;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Counts finished tasks, each worker on a cache line of its own, and returns their {@link Credits}. */
final class Completions {
    /** Thread ids are consecutive, and no fork starts this many platform threads. */
    private static final int PLATFORM_SLOTS =
            Integer.highestOneBit(256 * Runtime.getRuntime().availableProcessors());
    /** A virtual thread runs one task, so these threads share a few slots and count atomically. */
    private static final int VIRTUAL_SLOTS = 8;

    private static final long LOOK_NANOS = 50_000;

    private final Count[] counts = new Count[PLATFORM_SLOTS];
    private final boolean virtual;
    private final int batch;
    private final Credits credits;

    /** @param batch a power of two */
    Completions(int batch, int workers, boolean virtual) {
        Arrays.setAll(counts, slot -> new Count());
        this.batch = batch;
        this.virtual = virtual;
        credits = new Credits(virtual ? Math.max(workers, VIRTUAL_SLOTS) : workers);
    }

    /** For a load whose backlog is bounded in some other way, or not at all. */
    static Completions withoutCredits() {
        return new Completions(1 << 30, 0, false);
    }

    /** Returns a new tiny task. */
    Runnable newTask() {
        return new Tiny(this);
    }

    int batch() {
        return batch;
    }

    void awaitRoomForBatch() {
        credits.spend();
    }

    /** The last thing that each task does. */
    void count() {
        int id = (int) Thread.currentThread().getId();
        long count;
        if (virtual) {
            count = counts[id & (VIRTUAL_SLOTS - 1)].incrementAndGet();
        } else {
            // Only this thread writes the slot, and its reader needs only to see the last value eventually.
            Count own = counts[id & (PLATFORM_SLOTS - 1)];
            count = own.get() + 1;
            own.lazySet(count);
        }
        if ((count & (batch - 1)) == 0) {
            credits.refund();
        }
    }

    /** Returns when exactly this many tasks have finished, and throws if fewer or more do. */
    void await(long submitted, long patienceNanos) {
        long start = System.nanoTime();
        long completed = total();
        while (completed < submitted && System.nanoTime() - start < patienceNanos) {
            LockSupport.parkNanos(LOOK_NANOS + (System.nanoTime() - start) / 32);
            completed = total();
        }
        if (completed != submitted) {
            throw new IllegalStateException(submitted + " tasks were submitted but " + completed + " completed");
        }
    }

    long total() {
        long total = 0;
        for (Count count : counts) {
            total += count.get();
        }
        return total;
    }

    private record Tiny(Completions completions) implements Runnable {
        @Override
        public void run() {
            completions.count();
        }
    }

    /** Not an element of an atomic array, whose {@code VarHandle} is slow until it is compiled. */
    @SuppressWarnings({"serial", "unused"})
    private static final class Count extends AtomicLong {
        private long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14;
    }
}
