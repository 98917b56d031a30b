package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.backlog.Groups;
import io.relaxedpools.internal.sizing.Tick;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.WorkerPool;

/**
 * Ticks for the controllers while tasks wait or are refused, and once after a failure that may be the fault of a size. It
 * reads counters that workers and the scheduler keep anyway.
 */
final class SizingWatch extends Watch {
    private final WorkerPool pool;
    private final Sightings sightings = new Sightings();
    private final PoolSizing whole;
    private final GroupSizing byGroup;

    private volatile boolean refused;
    private volatile boolean failed;
    private volatile boolean brisk;

    // The rest is confined to the timer.

    /** Whether the next tick follows at once, so that the time until then can be measured. */
    private boolean continuous;

    private long time;

    SizingWatch(Timer timer, WorkerPool pool, boolean virtualThreads) {
        super(timer, Tick.PERIOD_NANOS);
        ComputingWorkers computing = new ComputingWorkers(virtualThreads);
        this.pool = pool;
        this.whole = new PoolSizing(pool, computing);
        this.byGroup = new GroupSizing(pool, computing);
    }

    void noteRefusal() {
        if (!refused) {
            refused = true;
        }
        tryArm();
    }

    void noteFailure() {
        if (!failed) {
            failed = true;
        }
        tryArm();
    }

    String reason() {
        return pool.backlog().ready().isShared() ? GroupSizing.REASON : whole.reason();
    }

    @Override
    boolean isNeeded() {
        if (!pool.isSized() || !pool.phase().startsTasks()) {
            continuous = false;
            sightings.forget();
            return false;
        }
        Groups groups = pool.backlog().ready().groups();
        return continuous || refused || failed || (groups != null ? byGroup.hasWaiting(groups) : whole.hasWaiting());
    }

    @Override
    long nextPeriodNanos() {
        return brisk ? Tick.LONGEST_PERIOD_NANOS : Tick.PERIOD_NANOS;
    }

    @Override
    void armedChanged() {
        pool.updateCanStart();
    }

    @Override
    void inspect() {
        boolean turnedAway = refused;
        refused = false;
        failed = false;
        pool.backlog().places().forgetFullness();
        long now = System.nanoTime();
        long nanos = continuous && pool.phase().startsTasks() ? Math.max(1, now - time) : 0;
        time = now;
        Size size = pool.size();
        Groups groups = pool.backlog().ready().groups();
        sightings.advance(pool.registry().workers(), nanos);
        if (groups != null) {
            byGroup.tick(groups, size, sightings, nanos);
            continuous = byGroup.goesOn() || byGroup.hasWaiting(groups);
            brisk = byGroup.isBrisk();
        } else if (size.auto()) {
            whole.tick(size, sightings, nanos, turnedAway);
            continuous = whole.goesOn();
            brisk = continuous && whole.isBrisk();
        } else {
            whole.forget();
            continuous = false;
        }
        if (!continuous) {
            sightings.forget();
        }
    }
}
