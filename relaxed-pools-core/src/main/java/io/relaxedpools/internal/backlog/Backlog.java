package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.IdleFlows;
import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.timer.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** All tasks that wait: those that are ready, and those behind others in a flow. It owns the jobs that have no key. */
public final class Backlog implements Job.Owner {
    private final Workers workers;
    private final ReadyTasks ready;
    private final Places places;
    private final Keys keys;
    private final Timer timer;
    private final boolean fair;
    private final LongAdder rejected = new LongAdder();
    private volatile boolean watched;

    public Backlog(Store<Runnable> store, int limit, boolean fair, Workers workers, Timer timer) {
        this.fair = fair;
        this.timer = timer;
        this.workers = workers;
        this.ready = new ReadyTasks(store);
        this.places = new Places(limit, workers, ready::isEmpty);
        this.keys = new Keys(ready, places, workers);
    }

    public ReadyTasks ready() {
        return ready;
    }

    /** Returns whether tasks that wait can cause others to be turned away. */
    public boolean isBounded() {
        Groups shared = ready.groups();
        return places.limit() != Integer.MAX_VALUE || (shared != null && shared.mayHaveCapacity());
    }

    public Places places() {
        return places;
    }

    public Keys keys() {
        return keys;
    }

    /** Makes the executor one with groups, if it is not yet. */
    public Groups groups() {
        Groups made = ready.groups();
        return made != null ? made : makeGroups();
    }

    private synchronized Groups makeGroups() {
        Groups made = ready.groups();
        if (made == null) {
            made = new Groups(places, workers, timer);
            ready.setGroups(made);
        }
        return made;
    }

    /** Call after a change to the executor's size, on which the limits of groups depend. */
    public void limitsChanged() {
        Groups shared = ready.groups();
        if (shared != null) {
            shared.limitsChanged();
        }
    }

    void countRejection() {
        rejected.increment();
    }

    public long rejected() {
        return rejected.sum();
    }

    /** From now on, jobs that have a key or a group get a stamp. */
    public void watch() {
        watched = true;
    }

    public boolean isWatched() {
        return watched;
    }

    boolean isFair() {
        return fair;
    }

    Timer timer() {
        return timer;
    }

    /** In this order, by the third invariant of {@link KeyFlow}. */
    public boolean isEmpty() {
        return places.behind() <= 0 && ready.isEmpty();
    }

    /** Changes nothing, and walks no flow. */
    public long size() {
        Groups shared = ready.groups();
        // The groups count their jobs behind keys too.
        return places.waiting(ready.size() + Math.max(shared == null ? 0 : shared.waiting(), places.behind()));
    }

    public synchronized void setLimit(int limit) {
        if (places.setLimit(limit)) {
            int running = workers.busy();
            long[] counts = ready.countByPlace();
            places.addBare(running, counts[0], counts[1]);
        }
        places.announceRoom();
    }

    /**
     * For a worker that has taken a job and is done with it. Frees its place and its slot.
     *
     * @param keep whether the worker would run the next job of its flow
     * @return that job, which the worker has yet to take
     */
    public @Nullable Job finish(Job job, boolean keep, IdleFlows idle) {
        if (job.share() instanceof Tenant tenant && job.withShare(null).hasExpiredUnbegun()) {
            tenant.group().countShed();
        }
        Job next = job.leaveOwner() instanceof KeyFlow flow ? keys.handOver(flow, keep, idle) : null;
        places.release(job.holdsPlace());
        return next;
    }

    /**
     * Takes an entry back for its submitter. Returns false if somebody else has got it.
     *
     * @param tenant null unless it is a group's
     */
    boolean withdraw(Runnable entry, @Nullable Tenant tenant) {
        if (tenant == null || !(entry instanceof Job job)) {
            return ready.remove(entry) && open(entry) != null;
        }
        boolean taken = groups().remove(job, tenant) && job.take();
        if (taken) {
            var unused = release(job, true);
        }
        return taken;
    }

    /** For any other thread than a worker that has got an entry out of the store. Returns its task, or null for a shell. */
    private @Nullable Runnable open(Runnable entry) {
        if (!(entry instanceof Job job)) {
            places.releasePlain();
            return entry;
        }
        return ready.take(job) ? release(job, true) : null;
    }

    /** Frees all that a taken job holds, and returns its task. */
    private Runnable release(Job job, boolean hasSlot) {
        if (job.leaveOwner() instanceof KeyFlow flow && hasSlot) {
            keys.passOn(flow);
        }
        if (job.share() != null) {
            groups().uncount(job);
        }
        places.release(job.holdsPlace());
        return job.task();
    }

    /** Removes all tasks, each flow's in order. Only for an executor that has stopped. */
    public List<Runnable> drain() {
        // These first: after that, no flow adds to the ready tasks.
        List<Job> behind = new ArrayList<>();
        keys.takeAllBehind(behind);
        List<Runnable> tasks = new ArrayList<>();
        for (Runnable entry = ready.poll(); entry != null; entry = ready.poll()) {
            Runnable task = open(entry);
            if (task != null) {
                tasks.add(task);
            }
        }
        List<Job> grouped = new ArrayList<>();
        if (ready.groups() != null) {
            groups().takeAll(grouped);
        }
        grouped.forEach(job -> tasks.add(release(job, true)));
        behind.forEach(job -> tasks.add(release(job, false)));
        return tasks;
    }

    @Override
    public void dropped(Job job) {
        ready.forget(job, true);
        places.release(job.holdsPlace());
        workers.backlogChanged();
    }
}
