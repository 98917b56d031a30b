package io.relaxedpools.internal.wait;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.cpu.internal.VirtualThreads;
import java.util.function.BooleanSupplier;

/**
 * Decides, for one place where threads wait, whether the next wait begins with a spin.
 *
 * <ul>
 *   <li>Nobody spins with one CPU, or on a virtual thread: the thread that it waits for may need that CPU or carrier.
 *   <li>A spin lasts at most twice as long as parking and being woken would take of the CPUs' time.
 *   <li>A spin that does not pay, because nothing came or the thread lost its CPU, doubles the number of waits that
 *       then park at once, up to 1023. One that pays halves it.
 * </ul>
 *
 * <p>Threads may share one. Its fields are plain, as a race only changes whether some wait spins.
 */
public final class SpinPolicy {
    private static final boolean SEVERAL_CPUS = UsableCpus.count() > 1;
    private static final int MOST_SKIPPED = 1023;
    /** Looking more often would pull a cache line away from the very thread that is waited for. */
    private static final long LOOK_EVERY_NANOS = 500;

    private int penalty;
    private int skips;

    /** Returns whether the calling thread may spin at all. */
    public static boolean maySpin() {
        return SEVERAL_CPUS && !VirtualThreads.isCurrent();
    }

    /** Call once for each wait. After a yes, call {@link #spinUntil}, or {@link #pause} and {@link #record}. */
    public boolean shouldSpin() {
        int left = skips;
        if (left > 0) {
            skips = left - 1;
            return false;
        }
        return maySpin();
    }

    /** Spins until {@code ready} holds, but for no longer than pays or than the timeout. Returns whether it held. */
    public boolean spinUntil(BooleanSupplier ready, long timeoutNanos) {
        if (ParkedThreads.mayHold(ready)) {
            return true;
        }
        // A park is taken to cost the sleeper as much as the unpark costs its waker.
        long budget = Math.min(timeoutNanos, 4L * Parking.unparkNanos());
        long start = System.nanoTime();
        boolean held = false;
        long spun = 0;
        // Bounded by a count as well, for a clock that stands still.
        for (long left = budget; !held && left > 0 && spun < budget; left -= LOOK_EVERY_NANOS) {
            pause(LOOK_EVERY_NANOS);
            held = ParkedThreads.mayHold(ready);
            spun = System.nanoTime() - start;
        }
        record(held && spun < 2 * budget + LOOK_EVERY_NANOS);
        return held;
    }

    /** Notes whether a spin was worth its time. */
    public void record(boolean paid) {
        if (!paid) {
            penalty = Math.min(MOST_SKIPPED, 2 * penalty + 1);
            skips = penalty;
        } else if (penalty > 0) {
            penalty /= 2;
        }
    }

    /** Spins for the whole time, and touches no shared memory. */
    public static void pause(long nanos) {
        long start = System.nanoTime();
        for (long spins = 0; spins < nanos && System.nanoTime() - start < nanos; spins++) {
            Thread.onSpinWait();
        }
    }
}
