package io.relaxedpools.internal.sizing;

/**
 * Calls that have run and ended.
 *
 * @param count failed ones included
 * @param timed how many of them have a known run time
 * @param nanos the sum of those run times
 * @param squares the sum of the squares of those run times
 */
public record Calls(long count, long failed, long timed, double nanos, double squares) {
    public static final Calls NONE = untimed(0, 0);

    /** A smaller rise in the share of failures is no reason to act. */
    private static final double FAILURE_MARGIN = 0.03;

    public static Calls untimed(long count, long failed) {
        return new Calls(count, failed, 0, 0, 0);
    }

    /** Takes calls that each ran for the same time. */
    public static Calls of(long count, long failed, double nanos) {
        return new Calls(count, failed, count, count * nanos, count * nanos * nanos);
    }

    public Calls plus(Calls more) {
        return new Calls(
                count + more.count,
                failed + more.failed,
                timed + more.timed,
                nanos + more.nanos,
                squares + more.squares);
    }

    /** A failure is counted just before its call's end, and may fall in the span before. */
    long succeeded() {
        return Math.max(0, count - failed);
    }

    double failureShare() {
        return count == 0 ? 0 : 1 - (double) succeeded() / count;
    }

    double meanNanos() {
        return nanos / Math.max(1, timed);
    }

    /** Returns the length of those calls in which the workers spend most of their time. */
    double typicalNanos() {
        return nanos == 0 ? 0 : squares / nanos;
    }

    /** Returns whether a few long calls take most of the time. */
    boolean areMixed() {
        return typicalNanos() > 5 * meanNanos();
    }

    /** Returns the standard error of the run time for each success, as a share of it, if calls are independent. */
    double error() {
        double spread = nanos == 0 ? 0 : Math.max(0, squares * timed / (nanos * nanos) - 1);
        return Math.sqrt(spread / Math.max(1, timed) + failureShare() / Math.max(1, succeeded()));
    }

    boolean failMoreThan(Calls others) {
        return failureShare() > others.failureShare() + FAILURE_MARGIN;
    }

    /**
     * Returns how sure it is that these fail more often than the others: the logarithm of the likelihood ratio, which
     * chance lifts to x about once in e^x tries. Unlike a count of standard errors, it holds for a handful of calls.
     */
    double evidenceOfMoreFailures(Calls others) {
        return failMoreThan(others)
                ? likelihood() + others.likelihood() - plus(others).likelihood()
                : 0;
    }

    private double likelihood() {
        double share = failureShare();
        return share == 0 || share == 1 ? 0 : count * (share * Math.log(share) + (1 - share) * Math.log(1 - share));
    }
}
