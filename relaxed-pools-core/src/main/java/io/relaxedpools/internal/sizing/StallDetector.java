package io.relaxedpools.internal.sizing;

/** Tells when no call has ended for longer than these calls explain. A pause of the JVM counts as one tick. */
final class StallDetector {
    static final long SHORTEST_NANOS = 100_000_000;

    private static final long LONGEST_NANOS = 30_000_000_000L;

    /** Among calls that end at random, a silence of this many mean ones comes once in millions. */
    private static final int MEAN_SILENCES = 15;

    private static final double FORGETTING = 0.95;

    /** The typical length is that of the last so many calls of that length. */
    private static final int REMEMBERED = 50;

    private long silence;
    private double mean;
    private boolean cold = true;

    /** A recent one. For slow calls that end in step, the mean says too little. */
    private double longest;

    private double nanos;
    private double squares;

    void add(Tick tick) {
        Calls ended = tick.ended();
        if (ended.count() > 0) {
            // Capped, so that one real stall does not make the next look normal.
            double lesson = cold ? (double) silence : Math.min((double) silence, patience());
            mean = FORGETTING * mean + (1 - FORGETTING) * lesson;
            longest = Math.max(lesson, FORGETTING * longest);
            double kept = nanos == 0 ? 0 : Math.exp(-ended.nanos() / (REMEMBERED * typicalNanos()));
            nanos = kept * nanos + ended.nanos();
            squares = kept * squares + ended.squares();
            cold = false;
        }
        boolean silent = ended.count() == 0 && tick.waiting();
        silence = silent ? silence + Math.min(tick.nanos(), Tick.LONGEST_PERIOD_NANOS) : 0;
    }

    private double patience() {
        return Math.max(SHORTEST_NANOS, Math.min(LONGEST_NANOS, Math.max(MEAN_SILENCES * mean, 2 * longest)));
    }

    /** Returns for how long calls have waited and none has ended. */
    long silence() {
        return silence;
    }

    /** Returns whether calls seldom leave so long a silence. */
    boolean isSilent() {
        return silence >= patience();
    }

    /** Returns whether not even slow calls that happen to run together explain it. */
    boolean isHung() {
        return isSilent() && silence >= Math.min(LONGEST_NANOS, 3 * typicalNanos());
    }

    /** Returns {@link Calls#typicalNanos} of the recent calls. */
    double typicalNanos() {
        return nanos == 0 ? 0 : squares / nanos;
    }

    /** Returns whether no call has ever ended, so that long calls cannot be told from a hang. */
    boolean isCold() {
        return cold;
    }
}
