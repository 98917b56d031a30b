package io.relaxedpools.bench.load;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;

/** Counts finished tasks, each worker on a cache line of its own, and returns their {@link Credits}. */
final class Completions {
    /** Thread ids are consecutive, and no fork starts this many platform threads. */
    private static final int PLATFORM_SLOTS = 8192;
    /** A virtual thread runs one task, so these threads share a few slots and count atomically. */
    private static final int VIRTUAL_SLOTS = 8;

    private static final int STRIDE = 16;
    private static final long LOOK_NANOS = 50_000;

    private final AtomicLongArray counts = new AtomicLongArray((PLATFORM_SLOTS + 1) * STRIDE);
    private final boolean virtual;
    private final int batch;
    private final Credits credits;

    /** @param batch a power of two */
    Completions(int batch, int workers, boolean virtual) {
        this.batch = batch;
        this.virtual = virtual;
        credits = new Credits(virtual ? Math.max(workers, VIRTUAL_SLOTS) : workers);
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
            count = counts.incrementAndGet(((id & (VIRTUAL_SLOTS - 1)) + 1) * STRIDE);
        } else {
            // Only this thread writes the slot, and its reader needs only to see the last value eventually.
            int slot = ((id & (PLATFORM_SLOTS - 1)) + 1) * STRIDE;
            count = counts.getPlain(slot) + 1;
            counts.setOpaque(slot, count);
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

    private long total() {
        long total = 0;
        for (int slot = STRIDE; slot < counts.length(); slot += STRIDE) {
            total += counts.get(slot);
        }
        return total;
    }
}
