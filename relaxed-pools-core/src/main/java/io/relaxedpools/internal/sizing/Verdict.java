package io.relaxedpools.internal.sizing;

/** What a trial of another size has shown so far. */
enum Verdict {
    UNDECIDED,
    BETTER,
    WORSE,
    /** The smaller size fails clearly fewer of its calls, which makes it better whatever its rate. */
    FEWER_FAILURES,
    MORE_FAILURES;

    /** The price of workers: 1% more of them must give this many percent more successes. */
    private static final double ELASTICITY = 0.12;

    /** How many standard errors settle a question before the sample is full, and after its first batch. */
    private static final double CLEAR = 2;

    private static final double CLEAR_AT_FIRST = 3;

    /** In terms of {@link Calls#evidenceOfMoreFailures}. */
    private static final double CLEAR_FAILURES = 7;

    private static final double LIKELY_FAILURES = 1.5;

    /** A call that fails is gone, while one that waits may still succeed. So a failure outweighs this many successes. */
    private static final double FAILURE_WEIGHT = 4;

    /**
     * Compares the rates, once the trial has completed a batch. Where noise hides the answer it favours the size that is
     * nearer to the initial one.
     */
    static Verdict of(Sample base, Sample trial, int initial, boolean ramping) {
        boolean larger = trial.workers() > base.workers();
        boolean belowInitial = Math.max(base.workers(), trial.workers()) <= initial;
        if (!larger && !belowInitial && base.outcomes().evidenceOfMoreFailures(trial.outcomes()) > CLEAR_FAILURES) {
            return FEWER_FAILURES;
        }
        double factor = (double) trial.workers() / base.workers();
        double shareRun = base.sinceStart().shareRun();
        double cost = belowInitial
                ? shareRun * riseOfFailures(base, trial, CLEAR_FAILURES) - ELASTICITY * Math.log(factor)
                : FAILURE_WEIGHT * (1 + shareRun) / 2 * riseOfFailures(base, trial, LIKELY_FAILURES)
                        + ELASTICITY * Math.log(factor);
        double firstGain = Math.log(trial.firstRate() / base.firstRate()) - cost;
        if (trial.batches() < Sample.FEWEST_BATCHES) {
            return atFirst(base, trial, firstGain, ramping);
        }
        double gain = base.batches() < Sample.FEWEST_BATCHES ? firstGain : Math.log(trial.rate() / base.rate()) - cost;
        double error = Math.hypot(base.estimateError(), trial.error());
        if (Math.abs(gain) < CLEAR * error && !trial.resolves(factor)) {
            return UNDECIDED;
        }
        double margin = belowInitial ? (larger ? -CLEAR : CLEAR) : (larger ? 1 : -0.25);
        return gain > margin * error ? BETTER : WORSE;
    }

    /** Only a large difference counts. While ramping it need not be certain, as the next trial would show a mistake. */
    private static Verdict atFirst(Sample base, Sample trial, double gain, boolean ramping) {
        double change = Math.log((double) trial.workers() / base.workers());
        double error = Math.hypot(base.firstError(), trial.firstError());
        if (gain < -Math.max(CLEAR_AT_FIRST * error, Math.abs(change) / 4)) {
            return WORSE;
        }
        boolean mostlyFails = trial.total().ended().failureShare() > 0.5;
        double needed = !ramping ? CLEAR_AT_FIRST * error : mostlyFails ? error : Math.min(error, change);
        boolean countsAgree = change < 0 || trial.rate() > base.estimate();
        return countsAgree && gain > Math.max(needed, Math.abs(change) / 2) ? BETTER : UNDECIDED;
    }

    /** Returns the change in the share of failures, and less of it if the evidence is less than the given one. */
    private static double riseOfFailures(Sample base, Sample trial, double enough) {
        Calls before = base.outcomes();
        Calls now = trial.outcomes();
        double sure = (now.evidenceOfMoreFailures(before) + before.evidenceOfMoreFailures(now)) / enough;
        return (now.failureShare() - before.failureShare()) * Math.min(1, sure * sure);
    }
}
