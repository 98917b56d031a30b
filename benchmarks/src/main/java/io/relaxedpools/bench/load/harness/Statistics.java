package io.relaxedpools.bench.load.harness;

/** The measures that summarize a round. */
public final class Statistics {
    private Statistics() {}

    /** Returns the smallest value that at least {@code percent} of the sorted values do not exceed. */
    public static long percentile(long[] sorted, int percent) {
        return sorted[(int) ((sorted.length * (long) percent + 99) / 100) - 1];
    }

    /** Returns Jain's fairness index: 1 if all shares are equal, k/n if k of n share equally and the rest starve. */
    public static double jainIndex(long... shares) {
        double sum = 0;
        double sumOfSquares = 0;
        for (long share : shares) {
            sum += (double) share;
            sumOfSquares += (double) share * share;
        }
        return sum * sum / (shares.length * sumOfSquares);
    }
}
