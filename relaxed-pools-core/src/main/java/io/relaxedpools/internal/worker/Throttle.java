package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.wait.Parking;

/**
 * One worker's judgement of whether wake-ups are worth saving; {@link WorkerStates} has the protocol. It reads no clock, and
 * is confined to the worker.
 *
 * <p>A <em>run</em> is the tasks between two waits. Each task may take as long as a wake-up, and time beyond that is a debt
 * which later runs have to pay off. A worker leads only without debt, and after a short wait.
 *
 * <p>Virtual workers are never throttled. Nor is an executor once it or one of its groups has a capacity, which the
 * tasks of one standby's sleep might fill.
 */
final class Throttle {
    /** How long a task can wait behind a lead that blocks. */
    static final long STANDBY_NANOS = 1_000_000;

    /** Runs that are further apart are sparse. */
    static final long DENSE_NANOS = 100_000;

    /** A long task costs those behind it one standby's sleep at most, so its debt need not be much more. */
    private static final long MOST_DEBT_NANOS = 2 * STANDBY_NANOS;

    /** About the time from an unpark until the thread runs. */
    private static final long WAKE_UP_NANOS = 15_000;

    /** What a run may spend on waking others: the callers that wait for it, and workers for the tasks that it submits. */
    private static final int SPARE_WAKE_UPS = 2;

    /** A run that takes more than so many wake-ups is worth sharing, however short its tasks. */
    private static final int MOST_WAKE_UPS = 8;

    /** When any worker last began a run as the lead. */
    private final PaddedLong ledAt;

    private long debt = MOST_DEBT_NANOS;
    private long runStart;
    private long idleSince;
    private long completedWhenIdle = -1;

    Throttle(PaddedLong ledAt, long now) {
        this.ledAt = ledAt;
        this.runStart = now;
    }

    /** The worker has found no task, and has run so many in all. */
    void endRun(long now, long completed) {
        if (completed != completedWhenIdle) {
            long allowed = Math.min(completed - completedWhenIdle + SPARE_WAKE_UPS, MOST_WAKE_UPS) * WAKE_UP_NANOS;
            debt = Math.max(0, Math.min(MOST_DEBT_NANOS, debt + (now - runStart) - allowed));
            completedWhenIdle = completed;
            idleSince = now;
        }
    }

    /** Returns when its last run ended. */
    long idleSince() {
        return idleSince;
    }

    /** The worker is back from a wait. Returns whether it is to lead. */
    boolean beginRun(long now, boolean mayLead) {
        runStart = now;
        boolean leads = mayLead && debt == 0 && now - idleSince < DENSE_NANOS;
        if (leads) {
            ledAt.set(now);
        }
        return leads;
    }

    /** Returns the standby's timeout, or {@link Parking#FOREVER} if the lead has not been back for a while. */
    long standbyNanos(long now) {
        return now - ledAt.get() < DENSE_NANOS ? STANDBY_NANOS : Parking.FOREVER;
    }
}
