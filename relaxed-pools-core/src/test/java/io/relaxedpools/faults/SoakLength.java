package io.relaxedpools.faults;

import java.time.Duration;

/** How long a soak lasts: a time, or else a number of tasks for each variant. The other is zero. */
record SoakLength(Duration time, long tasks) {
    /** A soak that moves fewer tasks a second than this has stalled. */
    private static final long SLOWEST_RATE = 10_000;

    private static final long LONGEST_EPISODE_MILLIS = 300;

    static SoakLength parse(String text) {
        if (text.matches("[1-9]\\d{0,5}[smh]")) {
            return new SoakLength(Duration.parse("PT" + text), 0);
        }
        if (text.matches("[1-9]\\d{0,2}e([3-9]|1[0-2])")) {
            return new SoakLength(Duration.ZERO, (long) Double.parseDouble(text));
        }
        throw new IllegalArgumentException(
                "the length must be a time like 30s, 10m or 2h, or a number of tasks from 1e3 to 999e12, but was "
                        + text);
    }

    boolean isCount() {
        return tasks > 0;
    }

    /** Returns the share that is done, which is 1 or more at the end. */
    double progress(long nanos, long tasksSoFar) {
        return isCount() ? (double) tasksSoFar / tasks : (double) nanos / time.toNanos();
    }

    long longestEpisodeMillis() {
        return Math.min(LONGEST_EPISODE_MILLIS, limit().toMillis() / 30);
    }

    Duration limit() {
        return isCount() ? Duration.ofSeconds(1 + tasks / SLOWEST_RATE) : time;
    }
}
