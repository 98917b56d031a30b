package io.relaxedpools.internal.flow;

import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobList;
import io.relaxedpools.internal.task.JobStack;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One key's jobs in order: the flow of which one may be ready or running.
 *
 * <p>That job holds the flow's <em>slot</em>, and goes through the executor as any other does. The rest wait behind it,
 * here. Whoever ends the job hands the slot over to the first of the rest.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>Until the executor stops, a job waits here only while the slot is held. So somebody will pass it on.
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
public final class KeyFlow implements JobFlow, Job.Owner {
    public static final Job PASSED_ON = new Job(Thread::onSpinWait);

    /** What became of a job that asked to enter. */
    public enum Entry {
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
    public interface Outlet {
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

        /** A job of the flow was dropped, with a slot or without. */
        void dropped(KeyFlow flow, Job job);
    }

    private final Object key;
    private final Outlet outlet;
    private final JobList behind = new JobList();
    /** Open only while the slot is held, and the executor has not stopped. Its jobs come after those in the list. */
    private final JobStack arrivals = new JobStack(false);

    private boolean held;
    /** How many jobs are in the list. */
    private int listed;

    private boolean closed;
    /** Whether it is in a worker's {@link IdleFlows}, which then owns the link. */
    private boolean lingers;

    @Nullable
    KeyFlow nextIdle;

    public KeyFlow(Object key, Outlet outlet) {
        this.key = key;
        this.outlet = outlet;
    }

    /** If this throws, the job is not accepted. */
    public Entry enter(Job job, boolean placed) {
        return !arrivals.isShut() && !job.isStoppable() && job.share() == null && joinArrivals(job, placed)
                ? Entry.BEHIND
                : enterUnderMonitor(job, placed);
    }

    /** Not for a job that can be dropped, as its dropper could come before the push. Nor for a group's, which is counted. */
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
        if (!held) {
            if (!job.accept(this, placed)) {
                return Entry.ENDED;
            }
            outlet.addReady(job);
            held = true;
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
        listArrivals();
        behind.add(job);
        listed++;
        mark(job, true);
        arrivals.open();
        return Entry.BEHIND;
    }

    /** Gives a free slot to a caller that runs its task itself. */
    public synchronized Entry enterAsCaller() {
        if (closed || outlet.isShutdown()) {
            return closed ? Entry.CLOSED : Entry.SHUT_DOWN;
        }
        if (held) {
            return Entry.FULL;
        }
        held = true;
        return Entry.READY;
    }

    /**
     * Gives the slot of a job that has ended to the first job behind, or else frees it. If this throws, nothing has changed.
     *
     * @param keep whether the caller would run that job, unless it is a group's
     * @param idle where the flow may linger instead of closing
     * @return that job if it is the caller's to run, {@link #PASSED_ON} if it is ready and the caller signals, or null
     */
    public synchronized @Nullable Job handOver(boolean keep, @Nullable IdleFlows idle) {
        if (behind.first() == null && (arrivals.hasJobs() || !arrivals.shutIfEmpty())) {
            listArrivals();
        }
        Job next = behind.first();
        if (next == null || outlet.isStopped()) {
            shutArrivals();
            held = false;
            if (idle == null) {
                closeIfIdle();
            } else if (!lingers) {
                lingers = true;
                idle.add(this);
            }
            return null;
        }
        if (next.share() != null) {
            // The scheduler needs the job's links, and no memory.
            unlink(next);
            outlet.addReady(next);
            outlet.leaveBehind(next.holdsPlace());
            return PASSED_ON;
        }
        if (!keep) {
            outlet.addReadyBehindOthers(next);
        }
        unlist(next);
        return keep ? next : PASSED_ON;
    }

    /** Returns false if the dropped job has got a slot, perhaps just now. */
    public synchronized boolean removeIfBehind(Job job) {
        boolean here = job.isBehindKey();
        if (here) {
            unlist(job);
            closeIfIdle();
        }
        return here;
    }

    /** For a stop. A job that is being dropped stays, for its dropper to find. */
    public synchronized void takeAllBehind(List<Job> taken) {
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

    private void listArrivals() {
        listed += arrivals.moveTo(behind);
    }

    private void shutArrivals() {
        while (!arrivals.shutIfEmpty()) {
            listArrivals();
        }
    }

    private void unlist(Job job) {
        unlink(job);
        outlet.leaveBehind(job.holdsPlace());
    }

    private void unlink(Job job) {
        behind.remove(job);
        listed--;
        mark(job, false);
    }

    private static void mark(Job job, boolean behind) {
        job.setBehindKey(behind);
        if (job.share() instanceof Tenant tenant) {
            tenant.group().behindKeys.add(behind ? 1 : -1);
        }
    }

    synchronized void stopLingering() {
        lingers = false;
        closeIfIdle();
    }

    public synchronized void closeIfIdle() {
        if (!held && behind.first() == null) {
            closed = true;
        }
    }

    /** Plain: whoever closes the flow reads this afterwards, and to anybody else it is a hint. */
    @Override
    public boolean isClosed() {
        return closed;
    }

    /** A hint, read without the monitor. */
    public boolean seemsToHaveMore() {
        return behind.first() != null || arrivals.hasJobs();
    }

    /** Returns whether a new job would have to wait behind another. */
    public synchronized boolean isHeld() {
        return held;
    }

    @Override
    public Object key() {
        return key;
    }

    /** Plain. Exact at rest for jobs of groups, which are never pushed. */
    @Override
    public int waiting() {
        return listed + arrivals.estimateDepth();
    }

    @Override
    public @Nullable Job first() {
        return behind.first();
    }

    @Override
    public int oldestStamp() {
        Job first = behind.first();
        return first != null ? first.stamped() : arrivals.oldestStamp();
    }

    @Override
    public void dropped(Job job) {
        outlet.dropped(this, job);
    }
}
