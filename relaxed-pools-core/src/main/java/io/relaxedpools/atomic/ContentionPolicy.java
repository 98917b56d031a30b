package io.relaxedpools.atomic;

import java.io.Serializable;
import java.time.Duration;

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
public sealed interface ContentionPolicy extends Serializable
        permits Policies.None,
                ContentionPolicy.Constant,
                ContentionPolicy.Exponential,
                ContentionPolicy.TimeSlice,
                ContentionPolicy.Mcs,
                ContentionPolicy.ArrayBased {

    /** The algorithms, as {@code relaxed.backoff.policy} names them. A later version may add some. */
    enum Kind {
        /** See {@link ContentionPolicy#none()}. */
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
    static ContentionPolicy none() {
        return new Policies.None();
    }

    /** Returns a {@linkplain Constant constant back-off}, whose accessor describes the parameter. */
    static Constant constant(Duration pause) {
        return new Policies.Constant(pause);
    }

    /** Returns an {@linkplain Exponential exponential back-off}, whose accessors describe the parameters. */
    static Exponential exponential(int threshold, Duration initialPause, int multiplier, Duration maxPause) {
        return new Policies.Exponential(threshold, initialPause, multiplier, maxPause);
    }

    /** Returns a {@linkplain TimeSlice time-slice policy}, whose accessors describe the parameters. */
    static TimeSlice timeSlice(int concurrency, Duration slice, Duration maxWait) {
        return new Policies.TimeSlice(concurrency, slice, maxWait);
    }

    /** Returns an {@linkplain Mcs MCS queue policy}, whose accessors describe the parameters. */
    static Mcs mcs(int threshold, int operations, Duration maxWait) {
        return new Policies.Mcs(threshold, operations, maxWait);
    }

    /** Returns an {@linkplain ArrayBased array-based policy}, whose accessors describe the parameters. */
    static ArrayBased array(int threshold, int operations, Duration maxWait) {
        return new Policies.ArrayBased(threshold, operations, maxWait);
    }

    /** Pauses after every failed CAS, which leaves the cache line to the winner for a while. */
    sealed interface Constant extends ContentionPolicy permits Policies.Constant {
        /** Returns the length of the pause. */
        Duration pause();
    }

    /** Pauses longer the more a thread has failed. A failed CAS raises the thread's count, and a success lowers it. */
    sealed interface Exponential extends ContentionPolicy permits Policies.Exponential {
        /** Returns the highest count at which a thread does not pause; at least 0. */
        int threshold();

        /** Returns the pause at the first count above the threshold. */
        Duration initialPause();

        /** Returns the factor by which each further count lengthens the pause; at least 2. */
        int multiplier();

        /** Returns the longest pause; at least {@link #initialPause()}. */
        Duration maxPause();
    }

    /** Divides time into slices. After a failed CAS, a thread picks one at random and waits for it to come round. */
    sealed interface TimeSlice extends ContentionPolicy permits Policies.TimeSlice {
        /** Returns how many threads share a slice, on average; at least 1. */
        int concurrency();

        /** Returns the length of a slice. */
        Duration slice();

        /** Returns the longest wait, however many threads contend. */
        Duration maxWait();
    }

    /** Makes threads that keep failing queue up, and do one read and CAS each in turn. */
    sealed interface Mcs extends ContentionPolicy permits Policies.Mcs {
        /** Returns how many failures in a row make a thread queue; at least 1. */
        int threshold();

        /** Returns for how many CASes it then keeps queueing; at least 1. */
        int operations();

        /** Returns the longest wait for the thread ahead. */
        Duration maxWait();
    }

    /** Makes threads that keep failing take turns, each a whole run of CASes long. */
    sealed interface ArrayBased extends ContentionPolicy permits Policies.ArrayBased {
        /** Returns how many failures in a row make a thread ask for a turn; at least 1. */
        int threshold();

        /** Returns how many CASes a turn lasts; at least 1. */
        int operations();

        /** Returns the longest wait for a turn. */
        Duration maxWait();
    }
}
