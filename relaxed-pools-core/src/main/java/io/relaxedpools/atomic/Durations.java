package io.relaxedpools.atomic;

import java.time.Duration;

/** Writes durations the way they are written in configuration files. */
final class Durations {

    private Durations() {}

    /** Returns the exact value in the largest unit that holds it, such as {@code 20us}. */
    static String format(Duration duration) {
        if (duration.toDays() != 0) {
            return duration.toString(); // may not fit in a long of nanoseconds
        }
        long amount = duration.toNanos();
        for (String unit : new String[] {"ns", "us", "ms"}) {
            if (amount % 1000 != 0) {
                return amount + unit;
            }
            amount /= 1000;
        }
        return amount + "s";
    }
}
