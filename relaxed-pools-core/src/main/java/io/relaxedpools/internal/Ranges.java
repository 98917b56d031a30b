package io.relaxedpools.internal;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Argument checks whose messages name the parameter, the value and what is allowed. */
public final class Ranges {
    public static final int MAX_K = 65_536;

    private Ranges() {}

    public static int check(String name, int value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(name + " must be from " + min + " to " + max + ", but was " + value);
        }
        return value;
    }

    public static int capacity(int value) {
        return check("capacity", value, 0, Integer.MAX_VALUE);
    }

    public static int k(int value) {
        return check("k", value, 1, MAX_K);
    }

    /** Returns a duration of zero or more in nanoseconds; one too long to count becomes {@link Long#MAX_VALUE}. */
    public static long nanos(String name, Duration value) {
        if (Objects.requireNonNull(value, name).isNegative()) {
            throw new IllegalArgumentException(name + " must be zero or more, but was " + value);
        }
        return TimeUnit.NANOSECONDS.convert(value);
    }
}
