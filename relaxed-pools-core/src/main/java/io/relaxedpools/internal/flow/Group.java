package io.relaxedpools.internal.flow;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Rules;
import io.relaxedpools.internal.store.Tally;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Jobs that share a weight and limits. Submitters use its counts and find its tenants; the rest is the scheduler's. */
public final class Group extends Share implements Flow, Engine.Group {
    /** A start that is late by less than this does not delay the next, or the timer's lateness would lower every rate. */
    static final long SLACK_NANOS = 2_000_000;

    private final Counts counts = new Counts();
    final Tally behindKeys = new Tally(1);
    private final AtomicBoolean wakeUpPending = new AtomicBoolean();
    private final Tally rejected = new Tally(1);
    private final Tally shed = new Tally(1);
    private final Tenant noTenant = new Tenant(this, "");
    private final AutoLimit auto;
    private volatile Rules rules;
    /** Made for the first tenant. */
    private volatile @Nullable FlowTable<Tenant> tenants;

    // Written under the scheduler's monitor.

    /** The time for which the last call's start counts, if a call has started under a rate. */
    private volatile long lastStart;

    private volatile boolean paced;
    private long startBefore;
    private boolean pacedBefore;

    // Guarded by that monitor.

    final FairQueue<Tenant> queue = new FairQueue<>(true);
    private int weight = 1;
    /** Whether it had a job when the scheduler last looked. */
    boolean backlogged;
    /** Whether it is in the list of those that are held back, where it may stay a while after that has ended. */
    boolean heldBack;

    @Nullable
    Group nextHeldBack;

    public Group(Rules rules, AutoLimit.Bounds bounds) {
        this.rules = rules;
        this.auto = new AutoLimit(bounds);
    }

    @Override
    public Rules rules() {
        return rules;
    }

    /** The caller has the scheduler look again. */
    public void setRules(Rules rules) {
        this.rules = rules;
    }

    public Counts counts() {
        return counts;
    }

    void takeWeight(long now) {
        if (weight != rules.weight()) {
            weight = rules.weight();
            setWeight(weight, now);
        }
    }

    /** Returns how many of the given waiting jobs wait for no key. */
    public int notBehindKeys(int waiting) {
        return (int) Math.max(0, waiting - behindKeys.sum());
    }

    /** Returns false if a wake-up of its blocked submitters is pending already. */
    public boolean setWakeUpPending(boolean pending) {
        return wakeUpPending.compareAndSet(!pending, pending);
    }

    // The limits

    /** Returns how long the rate holds the next start back, which is 0 or less if it does not. */
    public long nanosUntilStart(long now) {
        Engine.Rate rate = rules.rate();
        return rate == null || !paced ? 0 : rate.intervalNanos() - (now - lastStart);
    }

    boolean hasFreeSlot() {
        return running() < limit();
    }

    public AutoLimit auto() {
        return auto;
    }

    public boolean isAuto() {
        return isAuto(rules.concurrency());
    }

    private boolean isAuto(int concurrency) {
        return concurrency == Rules.AUTO || (concurrency == Rules.UNLIMITED && auto.bounds.isAuto());
    }

    @Override
    public int limit() {
        int given = rules.concurrency();
        return isAuto(given) ? auto.get() : given;
    }

    @Override
    public @Nullable String sizingReason() {
        String found = auto.reason();
        return !isAuto() ? null : found != null ? found : "Started with " + limit() + "; no call has waited yet.";
    }

    void noteStart(long now) {
        Engine.Rate rate = rules.rate();
        if (rate != null) {
            long late = -nanosUntilStart(now);
            startBefore = lastStart;
            pacedBefore = paced;
            lastStart = late >= 0 && late < SLACK_NANOS ? now - late : now;
            paced = true;
        }
    }

    /** For a call that was given up instead of begun. It uses none of the rate, unless another has started since. */
    void undoStart(long started) {
        if (paced && started - lastStart >= 0 && started - lastStart < SLACK_NANOS) {
            lastStart = startBefore;
            paced = pacedBefore;
        }
    }

    /** Under a rate, a caller would overtake those that wait for it. */
    public boolean letsCallerRun() {
        return rules.rate() == null && hasFreeSlot();
    }

    public boolean tryEnterAsCaller() {
        return rules.rate() == null && counts.tryAddRunning(limit());
    }

    /** The caller has the scheduler look again. */
    public void callerDone() {
        counts.removeRunning();
    }

    // The tenants

    /** Returns the tenant, with one more waiting job. Looking it up runs the user's {@code equals}. */
    public Tenant enter(@Nullable TaskKey key) {
        if (key == null) {
            return noTenant;
        }
        FlowTable<Tenant> table = tenants();
        while (true) {
            Tenant tenant = table.get(key);
            tenant = tenant != null ? tenant : table.add(new Tenant(this, key));
            if (tenant.counts.tryAddWaiting(tenant.counts.get())) {
                table.noteGrowth(tenant);
                return tenant;
            }
            if (tenant.isClosed()) {
                table.remove(tenant);
            }
        }
    }

    /** For a job of the tenant that has run, or that no longer waits and never will run. */
    public void leave(Tenant tenant, boolean ran) {
        if (!tenant.isNamed()) {
            return;
        }
        if (ran) {
            tenant.counts.removeRunning();
        } else {
            tenant.counts.removeWaiting();
        }
        if (tenant.counts.closeIfZero()) {
            tenants().remove(tenant);
        }
    }

    public int waitingOf(TaskKey key) {
        Tenant tenant = tenants().get(key);
        return tenant == null ? 0 : tenant.waiting();
    }

    /** As {@link FlowTable#sample}, and also shows the tenant that stands for none. */
    public void sampleTenants(int most, Consumer<? super Tenant> action) {
        action.accept(noTenant);
        FlowTable<Tenant> made = tenants;
        if (made != null) {
            made.sample(most, action);
        }
    }

    private FlowTable<Tenant> tenants() {
        FlowTable<Tenant> made = tenants;
        return made != null ? made : makeTenants();
    }

    private synchronized FlowTable<Tenant> makeTenants() {
        FlowTable<Tenant> made = tenants;
        if (made == null) {
            made = new FlowTable<>();
            tenants = made;
        }
        return made;
    }

    // The counts

    public void countRejection() {
        rejected.increment();
    }

    public void countShed() {
        shed.increment();
    }

    @Override
    public Object key() {
        return rules.name();
    }

    @Override
    public int waiting() {
        return Counts.waiting(counts.get());
    }

    @Override
    public int running() {
        return Counts.running(counts.get());
    }

    @Override
    public long rejected() {
        return rejected.sum();
    }

    @Override
    public long shed() {
        return shed.sum();
    }

    @Override
    public boolean isClosed() {
        return false;
    }
}
