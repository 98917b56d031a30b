package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobList;
import io.relaxedpools.internal.task.JobStack;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Jobs in order, of which at most {@code limit} may be ready or running. A key is a flow whose limit is 1.
 *
 * <p>Those jobs hold the flow's <em>slots</em>, and go through the executor as any other does. The rest wait behind them,
 * here. Whoever ends a slot's job hands the slot over to the first of the rest.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>Until the executor stops, a job waits here only while every slot is held. So somebody will pass it on.
 *   <li>A slot changes hands under the monitor, which orders each job after the one whose slot it gets.
 *   <li>A job is added to the ready tasks before it ceases to count as behind. So whoever finds none behind, and then
 *       none ready, has missed none.
 *   <li>A job counts as behind before the phase is read for it. So a shutdown waits for it, or it is refused.
 *   <li>The phase is read under the monitor, which a stop takes after it has changed the phase. So the jobs that it hands
 *       back are the last of their flow.
 *   <li>A flow that has no job closes for good, at once or with a worker's {@link IdleFlows}, and its key gets a new one.
 * </ol>
 *
 * <p>The monitor is the flow's own, and nothing under it blocks, wakes a thread or runs the user's code. A submitter to a
 * flow with a backlog pushes its job without it; a slot is freed only by shutting that stack while it is empty.
 */
public final class Flow implements Job.Owner {
    /** What became of a job that asked to enter. */
    enum Entry {
        /** It holds a slot, and the caller signals. */
        READY,
        BEHIND,
        /** It has its outcome already. */
        ENDED,
        FULL,
        SHUT_DOWN,
        /** The caller tries the key's next flow. */
        CLOSED
    }

    /** The executor around a flow. Only {@link #dropped} and {@link #countedInVain} are never called under the monitor. */
    interface Outlet {
        boolean isShutdown();

        boolean isStopped();

        /** For a job that has just been accepted. If this throws, it is not accepted after all. */
        void addReady(Job job);

        /** For a job that gets a slot after waiting. Throws if there is no memory. */
        void addReadyBehindOthers(Job job);

        boolean tryGoBehind(boolean placed);

        void leaveBehind(boolean placed);

        /** A job was counted as behind for a moment. */
        void countedInVain();

        /** A flow that has hindered a submitter has a free slot. */
        void slotFreed();

        /** A job of the flow was dropped, with a slot or without. */
        void dropped(Flow flow, Job job);
    }

    final Object key;
    private final int limit;
    private final Outlet outlet;
    private final JobList behind = new JobList();
    /** Open only while every slot is held, and the executor has not stopped. Its jobs come after those in the list. */
    private final JobStack arrivals = new JobStack(false);

    private int held;
    private boolean closed;
    /** Whether it is in a worker's {@link IdleFlows}, which then owns the link. */
    private boolean lingers;

    @Nullable
    Flow nextIdle;
    /** Whether a submitter that is blocked, or about to be, has found every slot held. */
    private volatile boolean awaited;

    Flow(Object key, int limit, Outlet outlet) {
        this.key = key;
        this.limit = limit;
        this.outlet = outlet;
    }

    /** If this throws, the job is not accepted. */
    Entry enter(Job job, boolean placed) {
        return !arrivals.isShut() && !job.isStoppable() && joinArrivals(job, placed)
                ? Entry.BEHIND
                : enterUnderMonitor(job, placed);
    }

    /** Not for a job that can be dropped, as its dropper could come before the push. */
    private boolean joinArrivals(Job job, boolean placed) {
        if (!outlet.tryGoBehind(placed)) {
            return false;
        }
        if (!outlet.isShutdown() && job.accept(this, placed) && arrivals.push(job)) {
            return true;
        }
        outlet.leaveBehind(placed);
        outlet.countedInVain();
        return false;
    }

    private synchronized Entry enterUnderMonitor(Job job, boolean placed) {
        if (closed || outlet.isShutdown()) {
            return closed ? Entry.CLOSED : Entry.SHUT_DOWN;
        }
        if (held < limit) {
            if (!job.accept(this, placed)) {
                return Entry.ENDED;
            }
            outlet.addReady(job);
            held++;
            return Entry.READY;
        }
        if (!outlet.tryGoBehind(placed)) {
            return Entry.FULL;
        }
        boolean shutDown = outlet.isShutdown();
        if (shutDown || !job.accept(this, placed)) {
            outlet.leaveBehind(placed);
            return shutDown ? Entry.SHUT_DOWN : Entry.ENDED;
        }
        arrivals.moveTo(behind);
        behind.add(job);
        arrivals.open();
        return Entry.BEHIND;
    }

    /** Gives a free slot to a caller that runs its task itself. */
    synchronized Entry enterAsCaller() {
        if (closed || outlet.isShutdown()) {
            return closed ? Entry.CLOSED : Entry.SHUT_DOWN;
        }
        if (held == limit) {
            return Entry.FULL;
        }
        held++;
        return Entry.READY;
    }

    /**
     * Gives the slot of a job that has ended to the first job behind, or else frees it. If this throws, nothing has changed.
     *
     * @param keep whether the caller will run that job, which otherwise goes to the ready tasks
     * @param idle where the flow may linger instead of closing
     * @return the job that has the slot now
     */
    synchronized @Nullable Job handOver(boolean keep, @Nullable IdleFlows idle) {
        if (behind.first() == null && (arrivals.hasJobs() || !arrivals.shutIfEmpty())) {
            arrivals.moveTo(behind);
        }
        Job next = behind.first();
        if (next == null || outlet.isStopped()) {
            shutArrivals();
            held--;
            if (idle == null) {
                closeIfIdle();
            } else if (!lingers) {
                lingers = true;
                idle.add(this);
            }
            if (awaited) {
                awaited = false;
                outlet.slotFreed();
            }
            return null;
        }
        if (!keep) {
            outlet.addReadyBehindOthers(next);
        }
        unlist(next);
        return next;
    }

    /** Returns false if the dropped job has got a slot, perhaps just now. */
    synchronized boolean removeIfBehind(Job job) {
        boolean listed = behind.contains(job);
        if (listed) {
            unlist(job);
            closeIfIdle();
        }
        return listed;
    }

    /** For a stop. A job that is being dropped stays, for its dropper to find. */
    synchronized void takeAllBehind(List<Job> taken) {
        shutArrivals();
        Job job = behind.first();
        while (job != null) {
            Job next = behind.after(job);
            if (job.take()) {
                taken.add(job);
                unlist(job);
            }
            job = next;
        }
        closeIfIdle();
    }

    private void shutArrivals() {
        while (!arrivals.shutIfEmpty()) {
            arrivals.moveTo(behind);
        }
    }

    private void unlist(Job job) {
        behind.remove(job);
        outlet.leaveBehind(job.holdsPlace());
    }

    synchronized void stopLingering() {
        lingers = false;
        closeIfIdle();
    }

    synchronized void closeIfIdle() {
        if (held == 0 && behind.first() == null) {
            closed = true;
        }
    }

    /** Plain: whoever closes the flow reads this afterwards, and to anybody else it is a hint. */
    boolean isClosed() {
        return closed;
    }

    /** A hint, read without the monitor. */
    public boolean seemsToHaveMore() {
        return behind.first() != null || arrivals.hasJobs();
    }

    /** Returns whether a new job would have to wait behind others. If so, the outlet hears when that ends. */
    boolean hinders() {
        if (awaited) {
            return true;
        }
        synchronized (this) {
            awaited = held == limit;
            return awaited;
        }
    }

    @Override
    public void dropped(Job job) {
        outlet.dropped(this, job);
    }
}
