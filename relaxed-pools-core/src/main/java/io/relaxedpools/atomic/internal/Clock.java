package io.relaxedpools.atomic.internal;

import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.function.BooleanSupplier;

/** The time that the policies wait by. */
@FunctionalInterface
public interface Clock {
    /** Does not wait at all where spinning is ruled out. A policy's wait is optional, and shorter than a park. */
    Clock SYSTEM = new Clock() {
        @Override
        public long nanoTime() {
            return System.nanoTime();
        }

        @Override
        public boolean spinUntil(BooleanSupplier condition, long nanos) {
            return SpinPolicy.maySpin() ? Clock.super.spinUntil(condition, nanos) : condition.getAsBoolean();
        }
    };

    long nanoTime();

    default void pause(long nanos) {
        spinUntil(() -> false, nanos);
    }

    /** Spins until the condition holds, and returns true, or until the time is up. */
    default boolean spinUntil(BooleanSupplier condition, long nanos) {
        long start = nanoTime();
        // A spin takes over a nanosecond, so the count ends only a wait on a clock that is coarse or stands still.
        for (long spins = 0; spins < nanos && nanoTime() - start < nanos; spins++) {
            if (condition.getAsBoolean()) {
                return true;
            }
            Thread.onSpinWait();
        }
        return false;
    }
}
