package io.relaxedpools.atomic;

import java.io.Serializable;
import java.time.Duration;
import java.util.Objects;

/**
 * What a thread does about losing a compare-and-set (CAS) race: one of the five algorithms of Dice, Hendler and Mirsky,
 * <i>Software-based contention management for efficient compare-and-swap operations</i>, or nothing.
 *
 * <p>A policy is an immutable value, which any number of atomics and pools can share. It affects timing only. Every
 * wait is a bounded spin, so a thread that stops half-way blocks nobody; with one usable CPU nothing waits at all.
 * Durations range from 1 ns to 1 s, and a value out of range gives an {@link IllegalArgumentException}.
 *
 * <p>A parameter's configuration key is {@code relaxed.backoff.<kind>.<parameter>} in kebab case, for example
 * {@code relaxed.backoff.time-slice.max-wait}.
 */
public sealed interface ContentionPolicy extends Serializable {

    /** The algorithms, as {@code relaxed.backoff.policy} names them. */
    enum Kind {
        /** See {@link None}. */
        NONE,
        /** See {@link Constant}. */
        CONSTANT,
        /** See {@link Exponential}. */
        EXPONENTIAL,
        /** See {@link TimeSlice}. */
        TIME_SLICE,
        /** See {@link Mcs}. */
        MCS,
        /** See {@link ArrayBased}. */
        ARRAY
    }

    /** Returns which algorithm this is. */
    Kind kind();

    /** Returns the policy for the detected CPU: that of {@link ContentionProfile#auto()}. */
    static ContentionPolicy auto() {
        return ContentionProfile.auto().policy();
    }

    /** Returns the policy that retries at once, as the JDK's atomics do. */
    static None none() {
        return new None();
    }

    /** Returns a {@linkplain Constant constant back-off}. */
    static Constant constant(Duration pause) {
        return new Constant(pause);
    }

    /** Returns an {@linkplain Exponential exponential back-off}. */
    static Exponential exponential(int threshold, Duration initialPause, int multiplier, Duration maxPause) {
        return new Exponential(threshold, initialPause, multiplier, maxPause);
    }

    /** Returns a {@linkplain TimeSlice time-slice policy}. */
    static TimeSlice timeSlice(int concurrency, Duration slice, Duration maxWait) {
        return new TimeSlice(concurrency, slice, maxWait);
    }

    /** Returns an {@linkplain Mcs MCS queue policy}. */
    static Mcs mcs(int threshold, int operations, Duration maxWait) {
        return new Mcs(threshold, operations, maxWait);
    }

    /** Returns an {@linkplain ArrayBased array-based policy}. */
    static ArrayBased array(int threshold, int operations, Duration maxWait) {
        return new ArrayBased(threshold, operations, maxWait);
    }

    /** Never waits. */
    record None() implements ContentionPolicy {
        @Override
        public Kind kind() {
            return Kind.NONE;
        }
    }

    /**
     * Pauses after every failed CAS, which leaves the cache line to the winner for a while.
     *
     * @param pause the length of the pause
     */
    record Constant(Duration pause) implements ContentionPolicy {
        /** Checks the parameter. */
        public Constant {
            checkWait("constant.pause", pause);
        }

        @Override
        public Kind kind() {
            return Kind.CONSTANT;
        }
    }

    /**
     * Pauses longer the more a thread has failed. A failed CAS raises the thread's count, and a success lowers it.
     *
     * @param threshold the highest count at which a thread does not pause; at least 0
     * @param initialPause the pause at the first count above the threshold
     * @param multiplier the factor by which each further count lengthens the pause; at least 2
     * @param maxPause the longest pause; at least {@code initialPause}
     */
    record Exponential(int threshold, Duration initialPause, int multiplier, Duration maxPause)
            implements ContentionPolicy {
        /** Checks the parameters. */
        public Exponential {
            checkCount("exponential.threshold", threshold, 0);
            checkWait("exponential.initial-pause", initialPause);
            checkCount("exponential.multiplier", multiplier, 2);
            checkWait("exponential.max-pause", maxPause);
            if (maxPause.compareTo(initialPause) < 0) {
                throw new IllegalArgumentException("exponential.max-pause must be at least exponential.initial-pause ("
                        + Durations.format(initialPause) + "), but was " + Durations.format(maxPause));
            }
        }

        @Override
        public Kind kind() {
            return Kind.EXPONENTIAL;
        }
    }

    /**
     * Divides time into slices. After a failed CAS, a thread picks one at random and waits for it to come round.
     *
     * @param concurrency how many threads share a slice, on average; at least 1
     * @param slice the length of a slice
     * @param maxWait the longest wait, however many threads contend
     */
    record TimeSlice(int concurrency, Duration slice, Duration maxWait) implements ContentionPolicy {
        /** Checks the parameters. */
        public TimeSlice {
            checkCount("time-slice.concurrency", concurrency, 1);
            checkWait("time-slice.slice", slice);
            checkWait("time-slice.max-wait", maxWait);
        }

        @Override
        public Kind kind() {
            return Kind.TIME_SLICE;
        }
    }

    /**
     * Makes threads that keep failing queue up, and do one read and CAS each in turn.
     *
     * @param threshold how many failures in a row make a thread queue; at least 1
     * @param operations for how many CASes it then keeps queueing; at least 1
     * @param maxWait the longest wait for the thread ahead
     */
    record Mcs(int threshold, int operations, Duration maxWait) implements ContentionPolicy {
        /** Checks the parameters. */
        public Mcs {
            checkCount("mcs.threshold", threshold, 1);
            checkCount("mcs.operations", operations, 1);
            checkWait("mcs.max-wait", maxWait);
        }

        @Override
        public Kind kind() {
            return Kind.MCS;
        }
    }

    /**
     * Makes threads that keep failing take turns, each a whole run of CASes long.
     *
     * @param threshold how many failures in a row make a thread ask for a turn; at least 1
     * @param operations how many CASes a turn lasts; at least 1
     * @param maxWait the longest wait for a turn
     */
    record ArrayBased(int threshold, int operations, Duration maxWait) implements ContentionPolicy {
        /** Checks the parameters. */
        public ArrayBased {
            checkCount("array.threshold", threshold, 1);
            checkCount("array.operations", operations, 1);
            checkWait("array.max-wait", maxWait);
        }

        @Override
        public Kind kind() {
            return Kind.ARRAY;
        }
    }

    private static void checkCount(String name, int count, int least) {
        if (count < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", but was " + count);
        }
    }

    private static void checkWait(String name, Duration wait) {
        Objects.requireNonNull(wait, name);
        if (wait.isNegative() || wait.isZero() || wait.compareTo(Duration.ofSeconds(1)) > 0) {
            throw new IllegalArgumentException(name + " must be between 1ns and 1s, but was " + Durations.format(wait));
        }
    }
}
