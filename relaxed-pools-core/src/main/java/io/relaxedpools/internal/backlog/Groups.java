package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.AutoLimit;
import io.relaxedpools.internal.flow.Charge;
import io.relaxedpools.internal.flow.Counts;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.Route;
import io.relaxedpools.internal.flow.Scheduler;
import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.spi.Engine.Rules;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.timer.Timer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The groups of an executor that is fair or has one. From then on each new task is a job of some group, and waits in the
 * {@link Scheduler} in place of the store. This connects that to the rest of the backlog.
 *
 * <p>A job is counted for the executor, its group and its tenant before it is accepted. The counts move to running when a
 * worker takes it. Any other thread that ends its wait takes them back.
 */
public final class Groups {
    private final Places places;
    private final Workers workers;
    private final Timer timer;
    private final Scheduler scheduler;
    private final Map<String, Group> byName = new ConcurrentHashMap<>();
    private final Route ungrouped;
    private final Runnable lookAgain = this::lookAgain;
    /** Whether any has ever had one. */
    private volatile boolean anyCapacity;

    Groups(Places places, Workers workers, Timer timer) {
        this.places = places;
        this.workers = workers;
        this.timer = timer;
        this.scheduler = new Scheduler(System::nanoTime, workers::startsTasks);
        this.ungrouped = new Route(define(Rules.of(Rules.UNGROUPED)), null);
    }

    /** Returns the group of that name, which has these rules from now on. */
    public Group define(Rules rules) {
        if (rules.concurrency() == Rules.AUTO) {
            workers.noteAutoGroup();
        }
        if (rules.capacity() != Rules.UNLIMITED) {
            anyCapacity = true;
        }
        Group group = byName.get(rules.name());
        group = group != null ? group : byName.computeIfAbsent(rules.name(), name -> new Group(rules, workers));
        if (!group.rules().equals(rules)) {
            group.setRules(rules);
            limitsChanged();
        }
        return group;
    }

    boolean mayHaveCapacity() {
        return anyCapacity;
    }

    public Collection<Group> all() {
        return byName.values();
    }

    public void limitsChanged() {
        lookAgain();
        places.announceRoom();
        if (workers.isSized()) {
            workers.noteBacklog();
        }
    }

    public AutoLimit.Ended takeEnded(Group group) {
        return scheduler.takeEnded(group);
    }

    public Route ungrouped() {
        return ungrouped;
    }

    Counts total() {
        return scheduler.total();
    }

    public int waiting() {
        return Counts.waiting(total().get());
    }

    public boolean hasWork() {
        return scheduler.hasWork();
    }

    boolean isEmpty() {
        return scheduler.isEmpty();
    }

    /** For a job that is counted and accepted, and need not wait for a key. The caller signals. */
    void add(Job job) {
        scheduler.add(job);
    }

    /** For a worker between two jobs. Returns one that it has taken, if it wants one. */
    public @Nullable Job exchange(Charge charge, boolean wanted) {
        Tenant last = charge.tenant();
        if (last == null && !(wanted && scheduler.hasWork())) {
            return null;
        }
        Job job = scheduler.exchange(charge, wanted);
        if (last != null) {
            last.group().leave(last, true);
        }
        return job;
    }

    /** Follows each {@link #exchange}, or anything else that took the scheduler's monitor. It may wake threads. */
    public void drawConsequences() {
        long nanos = scheduler.takeAlarm();
        if (nanos != Scheduler.NO_ALARM) {
            try {
                timer.after(nanos, lookAgain);
            } catch (RuntimeException | Error e) {
                scheduler.alarmFailed();
            }
        }
        if (scheduler.hasWork()) {
            workers.signal();
        }
        if (workers.isSized() && !scheduler.isEmpty()) {
            workers.noteBacklog();
        }
        places.announceRoom();
    }

    private void lookAgain() {
        scheduler.lookAgain();
        workers.signal();
    }

    /** For submitters that a rate holds back although no job waits. Returns false if there is no timer to be had. */
    boolean wakeSubmittersAfter(long nanos, Group group) {
        try {
            if (group.setWakeUpPending(true)) {
                timer.after(nanos, () -> {
                    var unused = group.setWakeUpPending(false);
                    places.announceRoom();
                });
            }
            return true;
        } catch (RuntimeException | Error e) {
            var unused = group.setWakeUpPending(false);
            return false;
        }
    }

    /** Takes the {@link #total()}. */
    int idleWorkers(long counts) {
        return Math.max(0, workers.available() - Counts.running(counts));
    }

    /** A caller leaves a slot to a waiting job that a worker is coming for, which could otherwise be overtaken for ever. */
    boolean letsCallerRun(Group group) {
        return group.letsCallerRun()
                && (group.limit() == Rules.UNLIMITED
                        || group.notBehindKeys(group.waiting()) == 0
                        || idleWorkers(total().get()) == 0);
    }

    void callerDone(Group group) {
        group.callerDone();
        if (group.limit() != Rules.UNLIMITED) {
            lookAgain();
            places.announceRoom();
        }
    }

    /** Returns whether the job was still there. It stays counted. */
    boolean remove(Job job, Tenant tenant) {
        boolean removed = scheduler.remove(job, tenant);
        drawConsequences();
        return removed;
    }

    /** For a job that no worker will take. */
    void uncount(Job job) {
        if (job.share() instanceof Tenant tenant) {
            job.withShare(null);
            if (job.hasExpiredUnbegun()) {
                tenant.group().countShed();
            }
            uncount(tenant);
            places.announceRoom();
        }
    }

    void uncount(Tenant tenant) {
        tenant.group().leave(tenant, false);
        tenant.group().counts().removeWaiting();
        total().removeWaiting();
    }

    /** For a stop. The jobs stay counted. */
    void takeAll(List<Job> taken) {
        scheduler.takeAll(byName.values(), taken);
    }

    void countByPlace(long[] counts) {
        scheduler.countByPlace(byName.values(), counts);
        drawConsequences();
    }
}
