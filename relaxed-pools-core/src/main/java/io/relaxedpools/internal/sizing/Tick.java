package io.relaxedpools.internal.sizing;

/**
 * What happened in the few milliseconds since the last tick, while tasks waited for a worker.
 *
 * @param completed how many tasks ended, failed ones included
 * @param computing how many workers were on a CPU or waiting for one, at the end
 * @param ageNanos how long the running tasks had run by then, at the median
 */
public record Tick(long nanos, long completed, long failed, double computing, double ageNanos) {
    /** How often the controller expects one. */
    public static final long PERIOD_NANOS = 5_000_000;

    static final Tick NONE = new Tick(0, 0, 0, 0, 0);

    /** Joins two spans of time. */
    Tick plus(Tick next) {
        long total = nanos + next.nanos;
        double weight = total == 0 ? 0 : (double) next.nanos / total;
        return new Tick(
                total,
                completed + next.completed,
                failed + next.failed,
                computing + weight * (next.computing - computing),
                ageNanos + weight * (next.ageNanos - ageNanos));
    }

    /** A failure is counted just before its completion, and may fall in the span before. */
    long succeeded() {
        return Math.max(0, completed - failed);
    }
}
