package io.relaxedpools.internal.wait;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Parks and unparks threads, and measures what that costs. */
public final class Parking {
    /** A timeout that never passes. */
    public static final long FOREVER = Long.MAX_VALUE;

    private static final int MAX_UNPARK_NANOS = 10_000;

    /** A moving average for the whole JVM. Plain: a stale value or a lost update only drops a sample. */
    @SuppressWarnings("NonFinalStaticField")
    private static int unparkNanos = 2_000;

    private Parking() {}

    /**
     * Parks until {@code done} holds, the time is out or the thread is interrupted, and keeps the interrupt status.
     * Whoever makes {@code done} true unparks the thread afterwards. A {@link ForkJoinPool} may add a thread meanwhile.
     * It needs no memory.
     */
    public static void park(Object blocker, long nanos, BooleanSupplier done) {
        long start = System.nanoTime();
        if (Thread.currentThread() instanceof ForkJoinWorkerThread) {
            try {
                ForkJoinPool.managedBlock(new Sleep(blocker, nanos, start, done));
            } catch (InterruptedException | RejectedExecutionException | OutOfMemoryError e) {
                // The pool is stopping, or has no thread to add. Either way the wait goes on without it.
            }
        }
        sleep(blocker, nanos, start, done);
    }

    private static void sleep(Object blocker, long nanos, long start, BooleanSupplier done) {
        while (!isOver(nanos, start, done)) {
            if (nanos == FOREVER) {
                LockSupport.park(blocker);
            } else {
                LockSupport.parkNanos(blocker, remaining(nanos, start));
            }
        }
    }

    private static boolean isOver(long nanos, long start, BooleanSupplier done) {
        return done.getAsBoolean() || Thread.currentThread().isInterrupted() || remaining(nanos, start) <= 0;
    }

    /** Unparks a thread. This allocates nothing. */
    public static void unpark(Thread thread) {
        long start = System.nanoTime();
        LockSupport.unpark(thread);
        // Capped, so that one preempted call cannot swamp the average.
        long took = System.nanoTime() - start;
        unparkNanos += ((took < MAX_UNPARK_NANOS ? (int) took : MAX_UNPARK_NANOS) - unparkNanos) / 16;
    }

    static int unparkNanos() {
        return unparkNanos;
    }

    /** Returns what is left of a timeout that began at {@code start}. */
    public static long remaining(long nanos, long start) {
        return nanos == FOREVER ? FOREVER : Math.max(0, nanos) - (System.nanoTime() - start);
    }

    private record Sleep(Object blocker, long nanos, long start, BooleanSupplier done)
            implements ForkJoinPool.ManagedBlocker {

        @Override
        public boolean isReleasable() {
            return isOver(nanos, start, done);
        }

        @Override
        public boolean block() {
            sleep(blocker, nanos, start, done);
            return true;
        }
    }
}
