package io.relaxedpools.internal.sizing;

/** Tells when calls have begun to fail more often than they used to. It is Page's CUSUM test (1954). */
final class FailureAlarm {
    /** It looks at every call, so chance has very many tries. */
    private static final double CLEAR = 14;

    private static final double CLEAR_IN_TRIAL = 7;

    /** Enough where the usual calls are so few that no number of recent ones could be clear. */
    private static final double LIKELY = 2;

    private static final double OUTNUMBERED = 16;

    private Calls usual = Calls.NONE;
    private Calls recent = Calls.NONE;

    private void reset(Calls calls) {
        usual = calls;
        recent = Calls.NONE;
    }

    /**
     * Takes the calls at a smaller size after an alarm, and returns whether they failed less than those that raised it. If
     * not, all of them are usual from now on.
     */
    boolean isEndedBy(Calls since) {
        boolean ended = recent.evidenceOfMoreFailures(since) > LIKELY;
        reset(!ended ? recent.plus(since) : since.failMoreThan(usual) ? since : usual);
        return ended;
    }

    /** Forgets the calls that are in doubt. */
    void excuse() {
        recent = Calls.NONE;
    }

    /** Returns all calls that have raised no alarm. */
    Calls usual() {
        return usual.plus(recent);
    }

    /** For the calls of a trial so far, which are not added. */
    boolean isRaisedBy(Calls trial) {
        return exceed(trial, usual(), CLEAR_IN_TRIAL);
    }

    /** For a second look, as calls from before the base may have made failures seem usual. */
    static boolean exceedInTrial(Calls trial, Calls base) {
        return trial.evidenceOfMoreFailures(base) > CLEAR_IN_TRIAL;
    }

    private static boolean exceed(Calls calls, Calls others, double clear) {
        return calls.failMoreThan(others)
                && calls.evidenceOfMoreFailures(others)
                        >= Math.min(clear, OUTNUMBERED * others.count() / calls.count());
    }

    /** For calls whose failures are no fault of a large size. Old ones give way to a clear change. */
    void learn(Calls ended) {
        if (add(ended) || recent.count() > usual.count()) {
            reset(recent.evidenceOfMoreFailures(usual) > CLEAR ? recent : usual.plus(recent));
        }
    }

    boolean add(Calls ended) {
        if (ended.count() == 0) {
            return false;
        }
        recent = recent.plus(ended);
        if (!recent.failMoreThan(usual)) {
            // An outage must not stay usual for as long again.
            reset(usual.evidenceOfMoreFailures(recent) > CLEAR ? recent : usual.plus(recent));
        }
        return exceed(recent, usual, CLEAR);
    }
}
