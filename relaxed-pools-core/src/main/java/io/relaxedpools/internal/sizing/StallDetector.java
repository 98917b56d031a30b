package io.relaxedpools.internal.sizing;

/** Tells when no task has ended for too long. It counts ticks, so that a pause of the JVM is no stall. */
final class StallDetector {
    private static final int SHORTEST = ticks(100);
    private static final int LONGEST = ticks(2000);

    /** Further workers slow down those that compute, so they come far more slowly then. */
    private static final int WHILE_COMPUTING = ticks(1000);

    private static final double FORGETTING = 0.95;

    private int silence;
    private int lastAlarm;

    /** The longest recent silence, which is normal for slow tasks that end in step. */
    private double usual;

    private static int ticks(long millis) {
        return (int) (millis * 1_000_000 / Tick.PERIOD_NANOS);
    }

    /** Returns true when a stall begins, and at intervals while it lasts. */
    boolean add(Tick tick, boolean cpusAreFull) {
        if (tick.completed() > 0) {
            usual = Math.max(silence, usual * FORGETTING);
            restart();
            return false;
        }
        silence++;
        int pause = cpusAreFull ? WHILE_COMPUTING : SHORTEST;
        if (silence < Math.max(lastAlarm + pause, Math.min(LONGEST, 2 * usual))) {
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
