package io.relaxedpools.internal.sizing;

/**
 * Tells when no task has ended for longer than these tasks explain. It counts ticks, so that a pause of the JVM is no
 * stall.
 */
final class StallDetector {
    private static final int SHORTEST = ticks(100);
    private static final int LONGEST = ticks(30_000);

    /** Further workers slow down those that compute, so they come far more slowly then. */
    private static final int WHILE_COMPUTING = ticks(1000);

    /** Among tasks that end at random, a silence of this many mean ones comes once in millions. */
    private static final int MEAN_SILENCES = 15;

    private static final double FORGETTING = 0.95;

    private int silence;
    private int lastAlarm;
    private double mean;

    /** A recent one. For slow tasks that end in step, the mean says too little. */
    private double longest;

    private static int ticks(long millis) {
        return (int) (millis * 1_000_000 / Tick.PERIOD_NANOS);
    }

    /** Returns true when a stall begins, and at intervals while it lasts. */
    boolean add(Tick tick, boolean cpusAreFull) {
        double patience = Math.max(SHORTEST, Math.min(LONGEST, Math.max(MEAN_SILENCES * mean, 2 * longest)));
        if (tick.completed() > 0) {
            // Capped, so that one real stall does not make the next look normal.
            double lesson = Math.min(silence, patience);
            mean = FORGETTING * mean + (1 - FORGETTING) * lesson;
            longest = Math.max(lesson, FORGETTING * longest);
            restart();
            return false;
        }
        silence++;
        double interval = Math.max(cpusAreFull ? WHILE_COMPUTING : SHORTEST, patience / 4);
        if (silence < Math.max(patience, lastAlarm + interval)) {
            return false;
        }
        lastAlarm = silence;
        return true;
    }

    void restart() {
        silence = 0;
        lastAlarm = 0;
    }
}
