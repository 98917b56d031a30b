package io.relaxedpools.internal.flow;

import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobList;
import io.relaxedpools.internal.task.JobStack;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives workers the jobs of groups: first the choice among the groups that may start one, then among that group's tenants.
 *
 * <p>Submitters push their jobs on a lock-free stack. Whoever holds the monitor sorts those to their tenants: a worker
 * between two jobs, or a thread that drops one. Nothing under it blocks, allocates, wakes a thread or runs the user's code.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>A group that has a listed job is in the queue, or else is <em>held back</em> by a limit.
 *   <li>Whatever frees a group that is held back is seen: the end of its job here, its rate by an alarm, and all else by
 *       {@link #lookAgain}.
 *   <li>{@link #hasWork} is true whenever a job could start, and {@link #isEmpty} is false whenever one waits. Their flags
 *       are set before the stack is emptied, and are read after it.
 *   <li>The phase is read under the monitor and after the stack. So no job starts that came after a pause or a stop.
 * </ol>
 */
public final class Scheduler {
    /** The answer of {@link #takeAlarm} if there is none to set. */
    public static final long NO_ALARM = -1;

    private static final int LISTED = 1;
    private static final int STARTABLE = 2;

    private final LongSupplier clock;
    private final BooleanSupplier startsTasks;
    private final JobStack arrivals = new JobStack(true);
    private final Counts total = new Counts();

    private volatile int flags;
    private volatile boolean changed;
    private volatile boolean wantsAlarm;

    // Guarded by the monitor.
    private final FairQueue<Group> queue = new FairQueue<>(false);
    private final JobList sorting = new JobList();
    private @Nullable Group heldBack;
    private long listed;
    private long now;
    private boolean hasAlarm;
    private long alarmAt;

    public Scheduler(LongSupplier clock, BooleanSupplier startsTasks) {
        this.clock = clock;
        this.startsTasks = startsTasks;
        this.now = clock.getAsLong();
    }

    /** Returns the counts of all groups together, without the jobs that callers run. */
    public Counts total() {
        return total;
    }

    /** For a job that is accepted, counted, and has its tenant. The caller signals. Linearized by the push. */
    public void add(Job job) {
        var unused = arrivals.push(job);
    }

    /** For a change to a limit, a slot that a caller has freed, or an alarm. The caller signals. */
    public void lookAgain() {
        changed = true;
    }

    public boolean hasWork() {
        return arrivals.hasJobs() || changed || (flags & STARTABLE) != 0;
    }

    public boolean isEmpty() {
        return !arrivals.hasJobs() && flags == 0;
    }

    /**
     * Charges a worker for its last job, if any, and takes the next for it. The caller lets the last job's tenant go.
     *
     * @param wanted whether the worker would run another
     */
    public synchronized @Nullable Job exchange(Charge charge, boolean wanted) {
        readClock();
        try {
            // In this order, so that the charge knows whether others wanted the worker.
            catchUp();
            settle(charge);
            return wanted && startsTasks.getAsBoolean() ? next(charge) : null;
        } finally {
            publish();
        }
    }

    /** Removes a job if it is here, dropped or not. Returns whether it was, and so has not been given to a worker. */
    public synchronized boolean remove(Job job, Tenant tenant) {
        readClock();
        catchUp();
        boolean here = tenant.jobs.contains(job);
        if (here) {
            unlist(job, tenant);
            review(tenant.group());
        }
        publish();
        return here;
    }

    /** For a stop. Takes each tenant's jobs in order, and leaves them counted. */
    public synchronized void takeAll(Iterable<Group> groups, List<Job> taken) {
        readClock();
        catchUp();
        for (Group group : groups) {
            for (Tenant tenant = group.queue.first(now); tenant != null; tenant = group.queue.first(now)) {
                Job job = Objects.requireNonNull(tenant.jobs.first());
                unlist(job, tenant);
                if (job.take()) {
                    taken.add(job);
                }
            }
            review(group);
        }
        publish();
    }

    /** Counts the jobs that are here by whether they hold a place: those that do at index 1. */
    public synchronized void countByPlace(Iterable<Group> groups, long[] counts) {
        readClock();
        catchUp();
        publish();
        for (Group group : groups) {
            group.queue.forEach(tenant -> {
                for (Job job = tenant.jobs.first(); job != null; job = tenant.jobs.after(job)) {
                    counts[job.holdsPlace() ? 1 : 0] += job.isWaiting() ? 1 : 0;
                }
            });
        }
    }

    /** Returns the group's calls that have ended since it was last asked. */
    public synchronized AutoLimit.Ended takeEnded(Group group) {
        return group.auto().takeEnded();
    }

    /** Call after each method above that takes the monitor, but the last. Returns in how many nanoseconds to call {@link #lookAgain}. */
    public long takeAlarm() {
        if (!wantsAlarm) {
            return NO_ALARM;
        }
        synchronized (this) {
            boolean wanted = wantsAlarm;
            wantsAlarm = false;
            return wanted ? Math.max(0, alarmAt - clock.getAsLong()) : NO_ALARM;
        }
    }

    /** Keeps the workers looking, and asking for the alarm, until one can be set. */
    public synchronized void alarmFailed() {
        hasAlarm = false;
        changed = true;
    }

    private void readClock() {
        long time = clock.getAsLong();
        now = time - now > 0 ? time : now;
    }

    private void settle(Charge charge) {
        Tenant tenant = charge.tenant;
        if (tenant == null) {
            return;
        }
        charge.tenant = null;
        Group group = tenant.group();
        group.queue.end(tenant, charge.started, now);
        queue.end(group, charge.started, now);
        if (!charge.begun) {
            group.undoStart(charge.started);
        }
        if (charge.begun && group.isAuto()) {
            group.auto().countEnd(now - charge.started, charge.failed);
        }
        group.counts().removeRunning();
        total.removeRunning();
        review(group);
    }

    private void catchUp() {
        boolean review = changed || (hasAlarm && now - alarmAt >= 0);
        if (!review && !arrivals.hasJobs()) {
            return;
        }
        setFlags(LISTED | STARTABLE);
        if (review) {
            changed = false;
            // Again, as the alarm may have rung since.
            readClock();
            hasAlarm &= now - alarmAt < 0;
            reviewHeldBack();
        }
        arrivals.moveTo(sorting);
        for (Job job = sorting.first(); job != null; job = sorting.first()) {
            sorting.remove(job);
            // One that was dropped before its push may have no tenant any more.
            if (job.isWaiting() && job.share() instanceof Tenant tenant) {
                list(job, tenant);
            }
        }
    }

    private @Nullable Job next(Charge charge) {
        for (Group group = queue.first(now); group != null; group = queue.first(now)) {
            Job job = group.nanosUntilStart(now) <= 0 ? start(group, charge) : null;
            review(group);
            if (job != null) {
                return job;
            }
        }
        return null;
    }

    /** Returns null if a caller has got the last slot, or the job has been dropped. */
    private @Nullable Job start(Group group, Charge charge) {
        Tenant tenant = Objects.requireNonNull(group.queue.first(now));
        Job job = Objects.requireNonNull(tenant.jobs.first());
        if (!group.counts().tryStart(group.limit())) {
            return null;
        }
        if (!job.take()) {
            group.counts().undoStart();
            unlist(job, tenant);
            return null;
        }
        total.start();
        if (tenant.isNamed()) {
            tenant.counts.start();
        }
        group.takeWeight(now);
        queue.start(group, now);
        group.queue.start(tenant, now);
        group.noteStart(now);
        unlist(job, tenant);
        charge.tenant = tenant;
        charge.started = now;
        charge.begun = true;
        charge.failed = false;
        return job;
    }

    private void list(Job job, Tenant tenant) {
        tenant.jobs.add(job);
        listed++;
        if (!tenant.queued) {
            tenant.group().queue.add(tenant, false, now);
            review(tenant.group());
        }
    }

    private void unlist(Job job, Tenant tenant) {
        tenant.jobs.remove(job);
        listed--;
        if (tenant.jobs.first() == null) {
            tenant.group().queue.remove(tenant);
        }
    }

    /** Restores the first invariant for a group. */
    private void review(Group group) {
        boolean waits = !group.queue.isEmpty();
        long delay = waits ? group.nanosUntilStart(now) : 0;
        boolean mayStart = waits && delay <= 0 && group.hasFreeSlot();
        if (mayStart && !group.queued) {
            group.takeWeight(now);
            queue.add(group, group.backlogged, now);
        } else if (!mayStart && group.queued) {
            queue.remove(group);
        }
        group.backlogged = waits;
        if (waits && !mayStart && !group.heldBack) {
            group.heldBack = true;
            group.nextHeldBack = heldBack;
            heldBack = group;
        }
        if (delay > 0 && (!hasAlarm || now + delay - alarmAt < 0)) {
            hasAlarm = true;
            alarmAt = now + delay;
            wantsAlarm = true;
        }
    }

    private void reviewHeldBack() {
        Group group = heldBack;
        heldBack = null;
        while (group != null) {
            Group next = group.nextHeldBack;
            group.nextHeldBack = null;
            group.heldBack = false;
            review(group);
            group = next;
        }
    }

    private void publish() {
        setFlags(listed == 0 ? 0 : queue.isEmpty() ? LISTED : LISTED | STARTABLE);
    }

    private void setFlags(int value) {
        if (flags != value) {
            flags = value;
        }
    }
}
