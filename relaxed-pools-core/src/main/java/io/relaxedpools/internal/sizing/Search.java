package io.relaxedpools.internal.sizing;

/** Which size to try next, and when. The step doubles while it gains, and is halved when it does not. */
final class Search {
    private static final double SMALLEST_STEP = 1.2;
    private static final double LARGEST_STEP = 2;

    private static final long SECOND = 1_000_000_000;
    private static final long LONGEST_PLAIN_HOLD_NANOS = 2 * SECOND;
    private static final long MINUTE = 60 * SECOND;

    /** Slow or noisy calls make long trials, and are held longer in proportion. */
    private static final int HOLD_PER_TRIAL = 3;

    /** Trials that lose are so rare that they cost one part in this many of the successes. */
    private static final int HOLD_PER_LOSS = 40;

    private boolean upwards = true;
    private double step = LARGEST_STEP;
    private boolean lastWasKept;

    /** How many trials of the smallest step have failed in a row. */
    private int deadEnds;

    private long holdNanos;
    private double holdLeft;
    private long lastTrialNanos;

    /** What the trials since the last hold have cost, as a time without any success. */
    private double lossNanos;

    private boolean lostUpwards;

    /** The least size that was seen to make calls fail, while that is remembered. */
    private int failsAt;

    private double failsAtLeft;

    /** Trying that size again costs calls, but its failures may have been an outage. So this grows as they recur. */
    private long avoidanceNanos = SECOND;

    /** Whether a base of one batch has been enough so far. */
    private boolean quick = true;

    /** Starts again with a large step. What it knows of failures stays. */
    void restart(boolean up) {
        upwards = up;
        step = up ? LARGEST_STEP : Math.sqrt(LARGEST_STEP);
        lastWasKept = false;
        quick = true;
        deadEnds = 0;
        holdNanos = 0;
        holdLeft = 0;
        lastTrialNanos = 0;
        lossNanos = 0;
    }

    /** Returns whether a trial has cost successes that no hold has made up for yet. */
    boolean hasLosses() {
        return lossNanos > 0 && lostUpwards;
    }

    void pass(Tick tick) {
        holdLeft -= tick.nanos();
        failsAtLeft -= tick.nanos();
        if (!tick.waiting() && lossNanos > 0 && lostUpwards) {
            // The calls that failed would have had their turn.
            payForLosses();
        }
    }

    boolean isHolding() {
        return holdLeft > 0;
    }

    boolean isUpwards() {
        return upwards;
    }

    boolean isRamping() {
        return upwards && step == LARGEST_STEP;
    }

    double step() {
        return step;
    }

    boolean isQuick() {
        return quick && isRamping();
    }

    void slowDown() {
        quick = false;
    }

    boolean isExhausted() {
        return deadEnds >= 2;
    }

    int larger(int workers) {
        return Math.max(workers + 1, (int) Math.round(workers * step));
    }

    int smaller(int workers) {
        return Math.max(1, Math.min(workers - 1, (int) Math.round(workers / step)));
    }

    /** Halfway to the size that failed. */
    int failureLimit(int workers) {
        return failsAtLeft > 0 && failsAt > workers ? (workers + failsAt) / 2 : Integer.MAX_VALUE;
    }

    void kept(long trialNanos) {
        lastTrialNanos = trialNanos;
        step = lastWasKept ? Math.min(LARGEST_STEP, step * step) : step;
        lastWasKept = true;
        deadEnds = 0;
    }

    void lost(long trialNanos, double costNanos) {
        lastTrialNanos = trialNanos;
        lossNanos += costNanos;
        lostUpwards |= upwards && costNanos > 0;
        lastWasKept = false;
    }

    void turnBack() {
        deadEnds = step == SMALLEST_STEP ? deadEnds + 1 : 0;
        step = Math.max(SMALLEST_STEP, Math.sqrt(step));
        upwards = !upwards;
        lastWasKept = false;
    }

    /** There is no other size in this direction. */
    void hitLimit() {
        step = SMALLEST_STEP;
        turnBack();
    }

    void noteFailures(int workers, boolean inTrial) {
        failsAt = workers;
        failsAtLeft = avoidanceNanos + lastTrialNanos * HOLD_PER_TRIAL;
        avoidanceNanos = inTrial ? Math.min(MINUTE, 4 * avoidanceNanos) : avoidanceNanos;
    }

    void hold() {
        deadEnds = 0;
        holdNanos = Math.min(LONGEST_PLAIN_HOLD_NANOS, holdNanos + SECOND);
        holdLeft = Math.max(holdNanos, HOLD_PER_TRIAL * lastTrialNanos);
        payForLosses();
    }

    private void payForLosses() {
        double longest = Math.max(MINUTE, (double) HOLD_PER_LOSS * lastTrialNanos);
        holdLeft = Math.max(holdLeft, Math.min(longest, HOLD_PER_LOSS * lossNanos));
        lostUpwards = false;
        lossNanos = 0;
    }
}
