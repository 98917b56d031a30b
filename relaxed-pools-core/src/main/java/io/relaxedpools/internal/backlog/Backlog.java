package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.task.Job;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All tasks that wait: those that are ready, and those behind others in a flow. It owns the jobs that have no flow. */
public final class Backlog implements Job.Owner {
    private final Workers workers;
    private final ReadyTasks ready;
    private final Places places;
    private final Flows flows;

    public Backlog(Store<Runnable> store, int limit, Workers workers) {
        this.workers = workers;
        this.ready = new ReadyTasks(store);
        this.places = new Places(limit, workers, ready::isEmpty);
        this.flows = new Flows(ready, places, workers);
    }

    public ReadyTasks ready() {
        return ready;
    }

    public Places places() {
        return places;
    }

    public Flows flows() {
        return flows;
    }

    /** In this order, by the third invariant of {@link Flow}. */
    public boolean isEmpty() {
        return places.behind() <= 0 && ready.isEmpty();
    }

    /** Changes nothing, and walks no flow. */
    public long size() {
        return places.waiting(ready.size() + Math.max(0, places.behind()));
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
        Job next = job.leaveOwner() instanceof Flow flow ? flows.handOver(flow, keep, idle) : null;
        places.release(job.holdsPlace());
        return next;
    }

    /** For any other thread that has got an entry out of the ready tasks. Returns its task, or null for a shell. */
    @Nullable
    Runnable withdraw(Runnable entry) {
        if (!(entry instanceof Job job)) {
            places.releasePlain();
            return entry;
        }
        if (!ready.take(job)) {
            return null;
        }
        if (job.leaveOwner() instanceof Flow flow) {
            flows.passOn(flow);
        }
        places.release(job.holdsPlace());
        return job.task();
    }

    /** Removes all tasks, each flow's in order. Only for an executor that has stopped. */
    public List<Runnable> drain() {
        // These first: after that, no flow adds to the ready tasks.
        List<Job> behind = new ArrayList<>();
        flows.takeAllBehind(behind);
        List<Runnable> tasks = new ArrayList<>();
        for (Runnable entry = ready.poll(); entry != null; entry = ready.poll()) {
            Runnable task = withdraw(entry);
            if (task != null) {
                tasks.add(task);
            }
        }
        for (Job job : behind) {
            var unused = job.leaveOwner();
            places.release(job.holdsPlace());
            tasks.add(job.task());
        }
        return tasks;
    }

    @Override
    public void dropped(Job job) {
        places.release(job.holdsPlace());
        ready.addShell();
        workers.backlogChanged();
    }
}
