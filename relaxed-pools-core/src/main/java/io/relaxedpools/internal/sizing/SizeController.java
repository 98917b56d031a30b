package io.relaxedpools.internal.sizing;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Seeks the fewest workers that give the best rate of successful tasks, by hill climbing with a step that doubles while
 * it gains and is halved when it does not. Hellerstein, Morrison and Eilebrecht describe the idea in "Applying Control
 * Theory in the Real World: Experience with Building a Controller for the .NET Thread Pool" (2009).
 *
 * <p>It measures its <em>base</em> size, then a <em>trial</em> size, and keeps the better ({@link Verdict}). Once the
 * smallest step has failed both ways it holds the base for some seconds, or until the rate changes.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>The target is from 1 to the ceiling.
 *   <li>A rate counts only if there was demand at each of its ticks. Otherwise it measures the submitters.
 *   <li>A trial is compared with the base as it was measured last, never with a long average. So steady bad
 *       latency does not become normal.
 * </ul>
 *
 * <h2>Departures from the paper</h2>
 *
 * <ul>
 *   <li>Steps are factors, so hundreds of workers are reached in a few.
 *   <li>Only successes count, and a trial that makes tasks fail ends at the next tick.
 *   <li>It keeps at most two workers a CPU computing, while tasks end. More would gain only by taking CPU time from other threads.
 *   <li>When no task ends there is no rate to compare, and it grows: the tasks may be waiting for the backlog.
 * </ul>
 *
 * <p>One thread at a time may use it, but any may read {@link #reason()}.
 */
public final class SizeController {
    private static final double SMALLEST_STEP = 1.2;
    private static final double LARGEST_STEP = 2;
    private static final int COMPUTING_PER_CPU = 2;

    /** With this share of the workers computing, the tasks hardly wait at all. */
    private static final double ALL_COMPUTING = 0.9;

    private static final long SECOND = 1_000_000_000;
    private static final long LONGEST_HOLD_NANOS = 2 * SECOND;

    /** Slow or noisy tasks make long trials, and are held longer in proportion. */
    private static final int HOLD_PER_TRIAL = 3;

    private static final long LONGEST_AVOIDANCE_NANOS = 60 * SECOND;

    /** Of the moving average of computing workers. */
    private static final long COMPUTING_SPAN_NANOS = SECOND / 10;

    /** A rate has changed if its logarithm has moved by this much, and by more than its noise. */
    private static final double CHANGE = 0.3;

    private final int mostComputing;
    private final int ceiling;
    private final StallDetector stall = new StallDetector();

    private Sample base;
    private @Nullable Sample trial;

    private boolean upwards = true;
    private double step = LARGEST_STEP;
    private boolean lastWasKept;

    /** How many trials of the smallest step have failed in a row. */
    private int deadEnds;

    /** The rate before the last trial or hold, and the error of one batch. 0 if there is none to compare with. */
    private double usualRate;

    private double usualNoise;

    private long holdNanos;
    private long holdLeft;
    private long lastTrialNanos;

    /** The least size that was seen to make tasks fail, while that is remembered. */
    private int failsAt;

    private long failsAtLeft;

    /** Trying that size again costs tasks, but its failures may have been an outage. So this grows as they recur. */
    private long avoidanceNanos = SECOND;

    private double computing;

    private volatile String reason;

    public SizeController(int workers, int ceiling, int cpus) {
        this.ceiling = ceiling;
        this.mostComputing = COMPUTING_PER_CPU * cpus;
        this.base = new Sample(workers);
        this.reason = startingReason(workers);
    }

    public static String startingReason(int workers) {
        return "Started with " + workers + "; tasks have not waited long enough to compare sizes.";
    }

    public int target() {
        return (trial != null ? trial : base).workers();
    }

    /** Returns whether it has all the workers that may compute, and they do. Few ticks are enough then. */
    public boolean isCpuBound() {
        return trial == null && target() == mostComputing && computing >= ALL_COMPUTING * mostComputing;
    }

    /** Returns a sentence on the last decision. */
    public String reason() {
        return reason;
    }

    /**
     * No task waits, so what was being measured is void. A larger trial may be what cleared the backlog. It stays, but
     * as a trial, or each burst would raise the size for good.
     */
    public void keptUp() {
        if (trial == null) {
            base = new Sample(base.workers());
        } else if (upwards) {
            trial = new Sample(trial.workers());
            reason = "Keeping " + target() + " on trial, as tasks no longer wait.";
        } else {
            measure(base.workers(), "Back to " + base.workers() + ", as tasks no longer wait.");
        }
        stall.restart();
    }

    /** Takes a tick during which tasks waited. */
    public void add(Tick tick) {
        holdLeft -= tick.nanos();
        failsAtLeft -= tick.nanos();
        computing += Math.min(1, (double) tick.nanos() / COMPUTING_SPAN_NANOS) * (tick.computing() - computing);
        boolean cpusAreFull = tick.computing() >= mostComputing / 2.0;
        if (stall.add(tick, cpusAreFull) && target() < ceiling) {
            relieveStall(cpusAreFull);
        } else if (tick.completed() > 0 && target() > mostComputing && computing >= ALL_COMPUTING * target()) {
            // Without waiting for a sample, which long tasks would take minutes to fill.
            shrinkToCpus(mostComputing);
        } else if (trial != null) {
            judge(trial, trial.add(tick, isRamping()));
        } else if (base.add(tick, isRamping()) && base.batches() >= Sample.FEWEST_BATCHES) {
            decide();
        }
    }

    private void relieveStall(boolean cpusAreFull) {
        int from = target();
        if (from < base.workers()) {
            measure(base.workers(), "Back to " + base.workers() + ", as no task ended with " + from + ".");
            turnBack();
        } else {
            int to = Math.min(ceiling, cpusAreFull ? from + 1 : from + (from + 1) / 2);
            measure(to, "Grew from " + from + " to " + to + ", as tasks wait and none has ended.");
            searchAnew(true);
        }
    }

    private void measure(int workers, String why) {
        base = new Sample(workers);
        trial = null;
        reason = why;
    }

    private void searchAnew(boolean up) {
        upwards = up;
        step = up ? LARGEST_STEP : Math.sqrt(LARGEST_STEP);
        lastWasKept = false;
        deadEnds = 0;
        usualRate = 0;
        holdNanos = 0;
        holdLeft = 0;
        lastTrialNanos = 0;
        failsAtLeft = 0;
        avoidanceNanos = SECOND;
    }

    private void shrinkToCpus(int to) {
        measure(to, "Shrank from " + target() + " to " + to + ", as more were computing than the CPUs can run.");
        usualRate = 0;
    }

    private boolean isRamping() {
        return upwards && step == LARGEST_STEP;
    }

    /** With a measured base and no trial. */
    private void decide() {
        int workers = base.workers();
        int excess = (int) Math.round(base.total().computing() - mostComputing - 0.25);
        double change = usualRate == 0 ? 0 : Math.log(Sample.rateOf(base.latest(2)) / usualRate);
        if (excess > 0 && workers > mostComputing) {
            shrinkToCpus(Math.max(mostComputing, workers - excess));
        } else if (Math.abs(change) > Math.max(CHANGE, 3 * usualNoise)) {
            measure(workers, "Measuring " + workers + " again, as the rate has " + (change < 0 ? "fallen." : "risen."));
            searchAnew(change < 0);
        } else if (isCpuBound()) {
            // Trials could only lose here: fewer workers get less of the CPUs, once other threads want them too.
            usualRate = 0;
            reason = "Holding " + workers + ", as the tasks compute and the CPUs are full.";
        } else if (holdLeft <= 0 && (isRamping() || base.resolves(step))) {
            beginTrial();
        }
    }

    private void beginTrial() {
        usualRate = base.rate();
        usualNoise = base.batchError();
        while (deadEnds < 2) {
            int size = upwards ? larger() : smaller();
            if (size != base.workers()) {
                trial = new Sample(size);
                reason = "Trying " + size + " against " + describe(base) + ".";
                return;
            }
            step = SMALLEST_STEP;
            turnBack();
            if (!base.resolves(step)) {
                usualRate = 0;
                return;
            }
        }
        deadEnds = 0;
        holdNanos = Math.min(LONGEST_HOLD_NANOS, holdNanos + SECOND);
        holdLeft = Math.max(holdNanos, HOLD_PER_TRIAL * lastTrialNanos);
        reason = "Holding " + describe(base) + ": fewer do worse, and " + whyNotMore() + ".";
    }

    private int smaller() {
        return Math.max(1, Math.min(base.workers() - 1, (int) Math.round(base.workers() / step)));
    }

    private int larger() {
        int wanted = Math.max(base.workers() + 1, (int) Math.round(base.workers() * step));
        return Math.max(base.workers(), Math.min(Math.min(wanted, ceiling), Math.min(cpuLimit(), failureLimit())));
    }

    private int cpuLimit() {
        return (int) (base.workers() * (mostComputing + 0.25) / base.total().computing());
    }

    /** Halfway to the size that failed. */
    private int failureLimit() {
        return failsAtLeft > 0 && failsAt > base.workers() ? (base.workers() + failsAt) / 2 : Integer.MAX_VALUE;
    }

    private String whyNotMore() {
        if (base.workers() == ceiling) {
            return "that is the ceiling";
        }
        if (cpuLimit() <= base.workers()) {
            return "the CPUs are full";
        }
        return failureLimit() <= base.workers() ? "more make tasks fail" : "more gain too little";
    }

    private void judge(Sample tried, boolean newBatch) {
        Verdict verdict = upwards && Verdict.failsMore(tried.sinceStart(), base.total())
                ? Verdict.MORE_FAILURES
                : newBatch ? Verdict.of(base, tried, isRamping()) : Verdict.UNDECIDED;
        lastTrialNanos = tried.sinceStart().nanos();
        switch (verdict) {
            case UNDECIDED -> {}
            case BETTER -> keep(tried);
            case FEWER_FAILURES -> {
                noteFailures(base.workers());
                keep(tried);
            }
            case WORSE -> {
                measure(base.workers(), "Back to " + describe(base) + " from " + describe(tried) + ".");
                turnBack();
            }
            case MORE_FAILURES -> {
                noteFailures(tried.workers());
                avoidanceNanos = Math.min(LONGEST_AVOIDANCE_NANOS, 4 * avoidanceNanos);
                measure(base.workers(), "Back to " + base.workers() + ", as " + tried.workers() + " made tasks fail.");
                lastWasKept = false;
            }
        }
    }

    private void noteFailures(int workers) {
        failsAt = workers;
        failsAtLeft = avoidanceNanos;
    }

    private void keep(Sample tried) {
        reason = "Moved to " + describe(tried) + " from " + describe(base) + ".";
        base = tried;
        trial = null;
        step = lastWasKept ? Math.min(LARGEST_STEP, step * step) : step;
        lastWasKept = true;
        deadEnds = 0;
        usualRate = 0;
        decide();
    }

    private void turnBack() {
        deadEnds = step == SMALLEST_STEP ? deadEnds + 1 : 0;
        step = Math.max(SMALLEST_STEP, Math.sqrt(step));
        upwards = !upwards;
        lastWasKept = false;
    }

    private static String describe(Sample sample) {
        String format = sample.rate() < 10 ? "%d (%.1f successes a second)" : "%d (%.0f successes a second)";
        return String.format(Locale.ROOT, format, sample.workers(), sample.rate());
    }
}
