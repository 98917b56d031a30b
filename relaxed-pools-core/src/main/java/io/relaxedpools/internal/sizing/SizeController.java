package io.relaxedpools.internal.sizing;

import io.relaxedpools.internal.sizing.Relief.Cause;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Seeks the fewest workers that give the best rate of successful calls, for an executor or for one group, by hill
 * climbing. Hellerstein, Morrison and Eilebrecht describe the idea in "Applying Control Theory in the Real World:
 * Experience with Building a Controller for the .NET Thread Pool" (2009).
 *
 * <p>It measures its <em>base</em> size ({@link Sample}), then a <em>trial</em> size ({@link Search}), and keeps the better
 * ({@link Verdict}). Once the smallest step has failed both ways it holds the base for a while, or until the calls fare
 * differently. The <em>initial</em> size is that of the fixed pool which it replaces, and is its refuge when in doubt.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>The target is from 1 to the ceiling.
 *   <li>It grows only if the size itself holds calls back, and goes below the initial size only for a gain or for the CPUs.
 *   <li>A trial is compared with the base as it was measured last, never with a long average. So steady bad
 *       latency does not become normal.
 * </ul>
 *
 * <h2>Departures from the paper</h2>
 *
 * <ul>
 *   <li>Steps are factors, so hundreds of workers are reached in a few.
 *   <li>Only successes count, and a trial that makes calls fail ends at the next tick.
 *   <li>When calls begin to fail it makes a {@link Retreat}, and then goes back to the former size in one step.
 *   <li>It does not compete for the CPUs ({@link CpuUse}).
 *   <li>When no call ends there is no rate to compare, and the likely cause decides ({@link Relief}).
 * </ul>
 *
 * <p>One thread at a time may use it, but any may read {@link #reason()}.
 */
public final class SizeController {
    /** A rate has changed if its logarithm has moved by this much, and by more than its noise. */
    private static final double CHANGE = 0.3;

    /** A base whose calls are this much alike needs only one batch before a large step. */
    private static final double ALIKE = 0.15;

    /** Where this share of the calls fails, a few more failures would hardly show, so fewer workers are tried first. */
    private static final double MOSTLY_FAILING = 0.6;

    /** Up to the initial size, only this rise in the share of failures ends a trial before its rate is known. */
    private static final double GREAT_RISE = 0.25;

    private static final double LEAST_UNUSUAL_AGE_NANOS = 5e8;

    private final int initial;
    private final int ceiling;
    private final CpuUse cpus;
    private final StallDetector stall = new StallDetector();
    private final Relief relief = new Relief();
    private final FailureAlarm failures = new FailureAlarm();
    private final Search search = new Search();

    private Sample base;
    private @Nullable Sample trial;
    private @Nullable Retreat retreat;

    /** The last sample of the initial size, if that was long enough. */
    private @Nullable Sample atInitial;

    /** The rate before the last trial or hold, and the error of one batch. 0 if there is none to compare with. */
    private double usualRate;

    private double usualNoise;

    /** The size that it has gone back to after a retreat, until a search has ended. Otherwise 0. */
    private int suspect;

    private int running;
    private boolean stalled;

    private volatile String reason;

    public SizeController(int workers, int initial, int ceiling, int cpus) {
        this.initial = initial;
        this.ceiling = ceiling;
        this.cpus = new CpuUse(cpus);
        this.base = new Sample(workers, 0, 0);
        this.reason = startingReason(workers);
    }

    /** For a controller that takes over from another, or from a fixed size. A hang is then no cold start. */
    public SizeController afterCalls(boolean any) {
        stall.add(Tick.unwatched(any ? 1 : 0, 0));
        return this;
    }

    public static String startingReason(int workers) {
        return "Started with " + workers + "; tasks have not waited long enough to compare sizes.";
    }

    public int target() {
        return current().workers();
    }

    private Sample current() {
        return trial != null ? trial : base;
    }

    /** Returns whether it has all the workers that may compute, and they do. Few ticks are enough then. */
    public boolean isCpuBound() {
        return trial == null && target() == cpus.most() && cpus.allCompute(target());
    }

    public boolean isStalled() {
        return stalled;
    }

    /** Returns whether it wants ticks although no call waits. */
    public boolean awaitsCalls() {
        return current().awaitsCalls();
    }

    /** Returns from what age a call is unlike those that end, so that its computing says nothing about the size. */
    public double unusualAgeNanos() {
        // The base's calls do not include those of a hang.
        double typical = base.batches() > 0 ? base.total().ended().typicalNanos() : stall.typicalNanos();
        return typical == 0 ? Double.POSITIVE_INFINITY : Math.max(LEAST_UNUSUAL_AGE_NANOS, 5 * typical);
    }

    /** Returns a sentence on the last decision. */
    public String reason() {
        return reason;
    }

    public void add(Tick tick) {
        search.pass(tick);
        running = tick.running();
        cpus.add(tick);
        boolean wasCold = stall.isCold();
        stall.add(tick);
        boolean wasStalled = stalled;
        stalled = (tick.parents() || target() < base.workers()) ? stall.isSilent() : stall.isHung();
        if (stalled) {
            if (!wasStalled) {
                relief.begin(stall.silence());
            }
            onStall(tick);
            return;
        }
        if (wasStalled && !wasCold) {
            // The calls that hung say nothing about the size.
            base = new Sample(target(), running + (int) tick.ended().count(), 0);
            reason =
                    "Measuring " + target() + " again, as tasks " + (tick.waiting() ? "end again." : "no longer wait.");
        }
        if (tick.waiting()
                && tick.ended().count() > 0
                && target() > cpus.most()
                && cpus.allCompute(Math.max(target(), running))) {
            // Without waiting for a sample, which long calls would take minutes to fill.
            shrinkToCpus(cpus.most());
        } else if (trial != null) {
            judge(trial, tick);
        } else {
            observeBase(tick);
        }
    }

    private void onStall(Tick tick) {
        int from = target();
        Cause cause = causeOf(tick);
        if (trial != null && (cause == Cause.HANG || from < base.workers())) {
            reject(trial, "Back to " + base.workers() + ", as no task ended with " + from + ".");
            giveUp(true);
        } else if (from < initial) {
            if (retreat != null) {
                retreat.exhaust();
            }
            measure(initial, "Back to " + initial + ", as no task ended with " + from + ".");
        } else if (running >= from) {
            int more = relief.more(cause, stall.silence(), from);
            int to = Math.min(ceiling, running + more);
            if (more > 0 && to > from) {
                measure(to, "Grew from " + from + " to " + to + ", as " + cause.text + ".");
                if (cause != Cause.HANG) {
                    searchAnew(true);
                }
            } else if (cause == Cause.HANG && !reason.startsWith("Holding " + from + ", as tasks have stopped")) {
                reason = "Holding " + from + ", as tasks have stopped ending; more would only wait too.";
            }
        }
    }

    private Cause causeOf(Tick tick) {
        if (tick.parents()) {
            return Cause.PARENTS;
        }
        if (!stall.isCold()) {
            return Cause.HANG;
        }
        return tick.computing() >= Math.min(target(), cpus.most()) / 2.0 ? Cause.COMPUTING : Cause.COLD;
    }

    private void measure(int workers, String why) {
        base = sampleOf(workers);
        trial = null;
        reason = why;
    }

    /** After a step down, the calls that the larger size made slow or doomed are still to end. */
    private Sample sampleOf(int workers) {
        Batch last = current().sinceStart();
        return workers < target()
                ? new Sample(
                        workers,
                        running,
                        Math.min((double) last.nanos(), last.ended().typicalNanos()))
                : new Sample(workers, running, 0);
    }

    private void searchAnew(boolean up) {
        search.restart(up);
        usualRate = 0;
    }

    private void shrinkToCpus(int to) {
        shrink(to, "more were computing than the CPUs can run");
        searchAnew(true);
    }

    private void shrink(int to, String why) {
        measure(to, "Shrank from " + target() + " to " + to + ", as " + why + ".");
    }

    private void observeBase(Tick tick) {
        Retreat current = retreat;
        boolean settled = base.isSettled();
        boolean newBatch = base.add(tick, current != null || search.isRamping());
        if (newBatch && base.latest(1).ended().succeeded() == 0) {
            onAllFailing(current != null ? current : new Retreat(target()));
        } else if (current != null) {
            if (current.allFailed() ? settled && tick.ended().succeeded() > 0 : newBatch) {
                resume(current);
            }
        } else if (settled && beginsToFail(tick)) {
            retreat = new Retreat(target());
            shrink(initial, "tasks have begun to fail");
        } else if (newBatch && (base.batches() >= Sample.FEWEST_BATCHES || isQuicklyKnown())) {
            decide();
        }
    }

    private boolean beginsToFail(Tick tick) {
        if (target() > initial) {
            return failures.add(tick.ended());
        }
        failures.learn(tick.ended());
        return false;
    }

    /** Even the initial size can be too much for a service, and keep it from recovering. */
    private void onAllFailing(Retreat current) {
        retreat = current;
        current.noteAllFailed();
        if (target() > initial || (target() > 1 && !current.isExhausted())) {
            shrink(target() > initial ? initial : target() / 2, "all tasks fail");
        } else if (!current.isExhausted() && base.batches() >= Sample.FEWEST_BATCHES) {
            current.exhaust();
            measure(initial, "Holding " + initial + ", as all tasks fail, and do with fewer workers too.");
        }
    }

    /** The cause of a retreat may have passed, so a size is blamed only the second time. */
    private void resume(Retreat ended) {
        retreat = null;
        int former = ended.former();
        boolean helped = ended.allFailed() || failures.isEndedBy(base.outcomes());
        failures.excuse();
        if (helped && suspect >= former && former > target() && former >= initial) {
            searchAnew(true);
            search.noteFailures(former, true);
            reason = "Searching from " + target() + ", as tasks failed again with " + former + ".";
            suspect = 0;
        } else {
            measure(former, "Back to " + former + (helped ? ", as tasks succeed again." : ", as fewer fail as much."));
            suspect = helped ? former : 0;
        }
    }

    private boolean isQuicklyKnown() {
        return search.isQuick() && base.firstError() < ALIKE;
    }

    /** With a measured base and no trial. */
    private void decide() {
        int workers = base.workers();
        int fewest = Math.max(initial, cpus.most());
        atInitial = workers == initial ? base : atInitial;
        if (workers != initial
                && atInitial != null
                && atInitial.missed(base.total().ended())) {
            // So may all samples since have done.
            atInitial = null;
            searchAnew(true);
        }
        double change = usualRate == 0 || base.batches() < Sample.FEWEST_BATCHES
                ? 0
                : Math.log(Sample.rateOf(base.latest(2)) / usualRate);
        if (cpus.excess(base) > 0 && workers > fewest) {
            shrinkToCpus(Math.max(fewest, workers - cpus.excess(base)));
        } else if (workers > initial && initialDidBetter()) {
            measure(initial, "Back to " + initial + ", which did better than " + describe(base) + ".");
            searchAnew(true);
        } else if (Math.abs(change) > Math.max(CHANGE, 3 * usualNoise)) {
            measure(workers, "Measuring " + workers + " again, as the rate has " + (change < 0 ? "fallen." : "risen."));
            usualRate = 0;
            if (!search.hasLosses()) {
                search.restart(change < 0 || workers <= initial);
            }
        } else if (isCpuBound() || (search.isRamping() && workers == initial && cpuLimit() == workers)) {
            // Trials could only lose here: fewer workers get less of the CPUs, once other threads want them too.
            usualRate = 0;
            reason = "Holding " + workers + ", as the tasks compute and the CPUs are full.";
        } else if (!search.isHolding() && (search.isRamping() || base.resolves(search.step()))) {
            beginTrial();
        }
    }

    private boolean initialDidBetter() {
        return atInitial != null
                && Math.log(atInitial.estimate() / base.estimate()) > CHANGE + 2 * base.estimateError();
    }

    private void beginTrial() {
        usualRate = base.batches() < Sample.FEWEST_BATCHES ? 0 : base.rate();
        usualNoise = base.batchError();
        if (search.isRamping() && base.outcomes().failureShare() > MOSTLY_FAILING) {
            search.turnBack();
        }
        while (!search.isExhausted()) {
            int size = search.isUpwards() ? larger() : smaller();
            if (size != base.workers()) {
                trial = sampleOf(size);
                reason = "Trying " + size + " against " + describe(base) + ".";
                return;
            }
            search.hitLimit();
            if (!base.resolves(search.step())) {
                usualRate = 0;
                return;
            }
        }
        search.hold();
        suspect = 0;
        reason = "Holding " + describe(base) + ": fewer gain nothing, and " + whyNotMore() + ".";
    }

    private int smaller() {
        if (base.wasFull()) {
            int size = search.smaller(base.workers());
            return base.workers() > initial ? Math.max(initial, size) : size;
        }
        return Math.min(base.workers(), Math.max(initial, search.smaller((int) Math.round(base.concurrency()))));
    }

    private int larger() {
        int workers = base.workers();
        int wanted = workers < initial ? initial : Math.min(search.larger(workers), cpuLimit());
        int size = Math.min(Math.min(wanted, ceiling), search.failureLimit(workers));
        return base.wasFull() ? Math.max(workers, size) : workers;
    }

    private int cpuLimit() {
        return Math.max(initial, cpus.limit(base));
    }

    private String whyNotMore() {
        int workers = base.workers();
        if (workers == ceiling) {
            return "that is the ceiling";
        }
        if (!base.wasFull()) {
            return "the waiting tasks could not use more";
        }
        if (cpuLimit() <= workers) {
            return "the CPUs are full";
        }
        return search.failureLimit(workers) <= workers ? "more make tasks fail" : "more gain too little";
    }

    private void judge(Sample tried, Tick tick) {
        boolean newBatch = tried.add(tick, search.isRamping());
        Verdict verdict = Verdict.UNDECIDED;
        boolean larger = tried.workers() > base.workers();
        Calls all = tried.sinceStart().ended();
        if (larger
                && failsMore(tried)
                && (tried.workers() > initial
                        || all.failureShare()
                                > failures.usual().failureShare()
                                        + GREAT_RISE / base.sinceStart().shareRun())) {
            verdict = Verdict.MORE_FAILURES;
        } else if (search.isRamping() && base.missed(all) && !base.hadQuickerThan(all)) {
            // To compare the rates of a mix would take many of its slow calls at each size.
            measure(
                    tried.workers(),
                    "Moved to " + tried.workers() + ", as slow tasks among quick ones take no longer.");
            usualRate = 0;
        } else if (larger && tried.fallsBehind(base)) {
            verdict = Verdict.WORSE;
        } else if (newBatch) {
            verdict = Verdict.of(base, tried, initial, search.isRamping());
        }
        switch (verdict) {
            case UNDECIDED -> {}
            case BETTER -> keep(tried);
            case FEWER_FAILURES -> {
                search.noteFailures(base.workers(), false);
                keep(tried);
            }
            case WORSE -> {
                boolean doubtful = base.batches() < Sample.FEWEST_BATCHES && tried.estimate() > base.estimate();
                reject(tried, "Back to " + describe(base) + " from " + describe(tried) + ".");
                giveUp(doubtful);
            }
            case MORE_FAILURES -> {
                reject(tried, "Back to " + base.workers() + ", as " + tried.workers() + " made tasks fail.");
                search.noteFailures(tried.workers(), true);
            }
        }
    }

    private boolean failsMore(Sample tried) {
        // Failures tend to come first, so the further calls that still run count as successes.
        Calls further = Calls.untimed(Math.max(0, running - base.workers()), 0);
        return failures.isRaisedBy(tried.sinceStart().ended().plus(further))
                || failures.isRaisedBy(tried.outcomes())
                || FailureAlarm.exceedInTrial(tried.outcomes(), base.outcomes());
    }

    private void giveUp(boolean doubtful) {
        if (doubtful && search.isQuick()) {
            search.slowDown();
        } else {
            search.turnBack();
        }
    }

    private void reject(Sample tried, String why) {
        Batch all = tried.sinceStart();
        double rate = base.estimate();
        double slower = tried.batches() == 0
                ? 1 - tried.shareOf(base)
                : 1 - tried.estimate() / rate - Math.hypot(tried.estimateError(), base.estimateError());
        double failed = all.ended().failed()
                - failures.usual().failureShare() * all.ended().count();
        boolean clear = failsMore(tried);
        search.lost(all.nanos(), Math.max(Math.max(0, slower) * all.nanos(), clear ? failed * 1e9 / rate : 0));
        measure(base.workers(), why);
    }

    private void keep(Sample tried) {
        reason = "Moved to " + describe(tried) + " from " + describe(base) + ".";
        base = tried;
        trial = null;
        var unused = failures.add(tried.outcomes());
        search.kept(tried.sinceStart().nanos());
        usualRate = 0;
        decide();
    }

    private static String describe(Sample sample) {
        double rate = sample.estimate();
        String format = rate < 10 ? "%d (%.1f successes a second)" : "%d (%.0f successes a second)";
        return String.format(Locale.ROOT, format, sample.workers(), rate);
    }
}
