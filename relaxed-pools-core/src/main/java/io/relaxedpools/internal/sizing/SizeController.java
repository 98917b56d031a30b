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
 *   <li>A rate counts only if tasks waited throughout. Otherwise it measures the submitters.
 *   <li>A trial is compared with a base that was measured just before it, never with a long average. So steady bad
 *       latency does not become normal, and the target does not drift.
 * </ul>
 *
 * <h2>Departures from the paper</h2>
 *
 * <ul>
 *   <li>Steps are factors, so hundreds of workers are reached in a few.
 *   <li>Only successes count, and a trial that makes tasks fail ends at the next tick.
 *   <li>At most two workers a CPU may be computing. More would gain only by taking CPU time from other threads.
 *   <li>When no task ends there is no rate to compare, and it grows: the tasks may be waiting for the backlog.
 * </ul>
 *
 * <p>One thread at a time may use it, but any may read {@link #reason()}.
 */
public final class SizeController {
    private static final double SMALLEST_STEP = 1.2;
    private static final double LARGEST_STEP = 2;
    private static final int COMPUTING_PER_CPU = 2;

    private static final long SECOND = 1_000_000_000;
    private static final long LONGEST_HOLD_NANOS = 2 * SECOND;

    /** Slow or noisy tasks make long trials, and are held longer in proportion. */
    private static final int HOLD_PER_TRIAL = 3;

    /** Each try of a size that makes tasks fail costs some of them. */
    private static final long AVOID_FAILURES_NANOS = 60 * SECOND;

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

    /** Returns a sentence on the last decision. */
    public String reason() {
        return reason;
    }

    /** No task waits. What was being measured is void, and the size that got through the backlog stays. */
    public void keptUp() {
        if (trial != null) {
            int larger = Math.max(base.workers(), trial.workers());
            measure(larger, "Keeping " + larger + ", as tasks no longer wait.");
        }
        base = new Sample(base.workers());
        stall.restart();
    }

    /** Takes a tick during which tasks waited. */
    public void add(Tick tick) {
        holdLeft -= tick.nanos();
        failsAtLeft -= tick.nanos();
        boolean cpusAreFull = tick.computing() >= mostComputing / 2.0;
        if (stall.add(tick, cpusAreFull) && target() < ceiling) {
            int from = Math.max(base.workers(), target());
            int to = Math.min(ceiling, cpusAreFull ? from + 1 : from + (from + 1) / 2);
            measure(to, "Grew from " + from + " to " + to + ", as tasks wait and none has ended.");
            searchAnew(true);
        } else if (trial != null) {
            judge(trial, trial.add(tick));
        } else if (base.add(tick) && base.batches() >= Sample.FEWEST_BATCHES) {
            decide();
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
    }

    private boolean isRamping() {
        return upwards && step == LARGEST_STEP;
    }

    /** With a measured base and no trial. */
    private void decide() {
        int workers = base.workers();
        int excess = (int) Math.round(base.total().computing() - mostComputing - 0.25);
        double change = usualRate == 0 ? 0 : Math.log(Sample.rateOf(base.latest(2)) / usualRate);
        if (excess > 0) {
            int to = Math.max(Math.min(workers, mostComputing), workers - excess);
            measure(to, "Shrank from " + workers + " to " + to + ", as more were computing than the CPUs can run.");
            usualRate = 0;
        } else if (Math.abs(change) > Math.max(CHANGE, 3 * usualNoise)) {
            measure(workers, "Measuring " + workers + " again, as the rate has " + (change < 0 ? "fallen." : "risen."));
            searchAnew(change < 0);
        } else if (holdLeft <= 0 && (isRamping() || base.resolves(step))) {
            beginTrial();
        }
    }

    private void beginTrial() {
        usualRate = base.rate();
        usualNoise = base.error() * Math.sqrt(base.batches());
        while (deadEnds < 2) {
            int size = upwards ? larger() : smaller();
            if (size != base.workers()) {
                trial = new Sample(size);
                reason = "Trying " + size + " against " + describe(base) + ".";
                return;
            }
            step = SMALLEST_STEP;
            turnBack();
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
                measure(base.workers(), "Back to " + base.workers() + ", as " + tried.workers() + " made tasks fail.");
                lastWasKept = false;
            }
        }
    }

    private void noteFailures(int workers) {
        failsAt = workers;
        failsAtLeft = AVOID_FAILURES_NANOS;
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
