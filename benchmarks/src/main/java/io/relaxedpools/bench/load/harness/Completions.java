package io.relaxedpools.bench.load.harness;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;

/** Counts finished tasks, each worker on a cache line of its own, and returns their {@link Credits}. */
public final class Completions {
    /** Thread ids are consecutive, and no fork starts this many platform threads. */
    private static final int PLATFORM_SLOTS =
            Integer.highestOneBit(256 * Runtime.getRuntime().availableProcessors());
    /** A virtual thread runs one task, so these threads share a few slots and count atomically. */
    private static final int VIRTUAL_SLOTS = 8;

    private static final int STRIDE = 16;
    private static final VarHandle COUNT = MethodHandles.arrayElementVarHandle(long[].class);
    private static final long LOOK_NANOS = 50_000;

    private final long[] counts = new long[(PLATFORM_SLOTS + 1) * STRIDE];
    private final boolean virtual;
    private final int batch;
    private final Credits credits;

    /** @param batch a power of two */
    public Completions(int batch, int workers, boolean virtual) {
        this.batch = batch;
        this.virtual = virtual;
        credits = new Credits(virtual ? Math.max(workers, VIRTUAL_SLOTS) : workers);
    }

    /** For a load whose backlog is bounded in some other way, or not at all. */
    public static Completions withoutCredits() {
        return new Completions(1 << 30, 0, false);
    }

    /** Returns a new tiny task. */
    public Runnable newTask() {
        return new Tiny(this);
    }

    int batch() {
        return batch;
    }

    void awaitRoomForBatch() {
        credits.spend();
    }

    /** The last thing that each task does. */
    public void count() {
        int id = (int) Thread.currentThread().getId();
        long count;
        if (virtual) {
            count = (long) COUNT.getAndAdd(counts, ((id & (VIRTUAL_SLOTS - 1)) + 1) * STRIDE, 1L) + 1;
        } else {
            // Only this thread writes the slot, and its reader needs only to see the last value eventually.
            // A fence, since an opaque store is slow until it is fully compiled.
            count = ++counts[((id & (PLATFORM_SLOTS - 1)) + 1) * STRIDE];
            VarHandle.releaseFence();
        }
        if ((count & (batch - 1)) == 0) {
            credits.refund();
        }
    }

    /** Returns when exactly this many tasks have finished, and throws if fewer or more do. */
    public void await(long submitted, long patienceNanos) {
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

    public long total() {
        long total = 0;
        VarHandle.acquireFence();
        for (int slot = STRIDE; slot < counts.length; slot += STRIDE) {
            total += counts[slot];
        }
        return total;
    }

    private record Tiny(Completions completions) implements Runnable {
        @Override
        public void run() {
            completions.count();
        }
    }
}
