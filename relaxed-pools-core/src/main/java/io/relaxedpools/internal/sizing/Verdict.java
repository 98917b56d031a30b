package io.relaxedpools.internal.sizing;

/** What a trial of another size has shown so far. */
enum Verdict {
    UNDECIDED,
    BETTER,
    WORSE,
    /** The smaller size fails clearly fewer of its tasks, which makes it better whatever its rate. */
    FEWER_FAILURES,
    MORE_FAILURES;

    /** The price of workers: 1% more of them must give this many percent more successes. */
    private static final double ELASTICITY = 0.12;

    /** How many standard errors settle a question before the sample is full. */
    private static final double CLEAR = 2;

    /** With this error, even a doubling would take many batches to judge. */
    private static final double TOO_NOISY = 0.3;

    private static final double FAILURE_MARGIN = 0.05;

    /** Failures are looked at on every tick, so chance has many tries. */
    private static final double CLEAR_FAILURES = 4;

    /**
     * Compares the rates, once the trial has completed a batch. Where noise hides the answer it favours the smaller size,
     * unless the controller is still ramping up: tasks of very different lengths would make that take minutes.
     */
    static Verdict of(Sample base, Sample trial, boolean ramping) {
        if (trial.batches() < Sample.FEWEST_BATCHES) {
            return UNDECIDED;
        }
        boolean larger = trial.workers() > base.workers();
        if (!larger && failsMore(base.total(), trial.total())) {
            return FEWER_FAILURES;
        }
        double factor = (double) trial.workers() / base.workers();
        double gain = Math.log(trial.rate() / base.rate()) - ELASTICITY * Math.log(factor);
        double error = Math.hypot(base.error(), trial.error());
        if (ramping && error > TOO_NOISY && gain > -error) {
            return BETTER;
        }
        if (Math.abs(gain) < CLEAR * error && !trial.resolves(factor)) {
            return UNDECIDED;
        }
        return gain > (larger ? error : -error / 4) ? BETTER : WORSE;
    }

    /** Returns whether a clearly greater share of the tasks failed in the first span than in the second. */
    static boolean failsMore(Tick first, Tick second) {
        if (first.failed() == 0 || first.completed() == 0) {
            return false;
        }
        double pooled = failureShare(first.plus(second));
        double error = Math.sqrt(pooled * (1 - pooled) * (1.0 / first.completed() + 1.0 / second.completed()));
        return failureShare(first) - failureShare(second) > Math.max(FAILURE_MARGIN, CLEAR_FAILURES * error);
    }

    private static double failureShare(Tick span) {
        return 1 - (double) span.succeeded() / span.completed();
    }
}
