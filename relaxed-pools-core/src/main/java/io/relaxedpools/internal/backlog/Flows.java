package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.task.Job;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The flows of an executor: it finds or makes a key's, connects them to the rest of the backlog, and forgets them. */
public final class Flows implements Flow.Outlet {
    private static final long RETRY_NANOS = 10_000_000;

    private final ReadyTasks ready;
    private final Places places;
    private final Workers workers;
    /** Threads that run a task themselves in a flow's slot. Those behind it are accepted, so the termination waits. */
    private final Queue<Thread> callers = new ConcurrentLinkedQueue<>();
    /** Made for the first key. */
    private volatile @Nullable FlowTable table;

    Flows(ReadyTasks ready, Places places, Workers workers) {
        this.ready = ready;
        this.places = places;
        this.workers = workers;
    }

    private FlowTable table() {
        FlowTable made = table;
        return made != null ? made : makeTable();
    }

    private synchronized FlowTable makeTable() {
        FlowTable made = table;
        if (made == null) {
            made = new FlowTable();
            table = made;
        }
        return made;
    }

    // Submitters

    /** Never returns {@code CLOSED}. */
    Flow.Entry enter(TaskKey key, Job job, boolean placed) {
        while (true) {
            Flow flow = flowOf(key);
            Flow.Entry entry = null;
            try {
                entry = flow.enter(job, placed);
            } finally {
                if (entry != Flow.Entry.READY && entry != Flow.Entry.BEHIND) {
                    leave(key, flow);
                }
            }
            if (entry != Flow.Entry.CLOSED) {
                return entry;
            }
        }
    }

    /** Returns the flow if the caller has got a slot in it, until {@link #callerDone}. */
    @Nullable
    Flow enterAsCaller(TaskKey key) {
        callers.add(Thread.currentThread());
        Flow.Entry entry = null;
        try {
            Flow flow;
            do {
                flow = flowOf(key);
                entry = flow.enterAsCaller();
                if (entry != Flow.Entry.READY) {
                    leave(key, flow);
                }
            } while (entry == Flow.Entry.CLOSED);
            return entry == Flow.Entry.READY ? flow : null;
        } finally {
            if (entry != Flow.Entry.READY) {
                callers.remove(Thread.currentThread());
                workers.backlogChanged();
            }
        }
    }

    void callerDone(Flow flow) {
        try {
            passOn(flow);
        } finally {
            callers.remove(Thread.currentThread());
        }
        places.announceRoom();
        workers.backlogChanged();
    }

    private Flow flowOf(TaskKey key) {
        Flow flow = key.hint;
        if (flow == null || flow.isClosed()) {
            flow = table().get(key);
            flow = flow != null ? flow : table().add(new Flow(key, 1, this));
            key.hint = flow;
        }
        return flow;
    }

    /** For a submitter that has not got in. It may have made the flow, or found it closed. */
    private void leave(TaskKey key, Flow flow) {
        flow.closeIfIdle();
        forgetIfClosed(flow);
        key.hint = null;
    }

    /** Returns whether a task of the key would have to wait behind another. */
    boolean hinders(TaskKey key) {
        Flow flow = key.hint;
        if (flow != null && flow.hinders()) {
            return true;
        }
        flow = table().get(key);
        key.hint = flow;
        return flow != null && flow.hinders();
    }

    public boolean hasCallers() {
        return !callers.isEmpty();
    }

    public boolean hasCaller(Thread thread) {
        return callers.contains(thread);
    }

    // The end of a job. The caller announces the room afterwards.

    public IdleFlows newIdleFlows() {
        return new IdleFlows(this::forgetIfClosed);
    }

    /** For a worker, which keeps the next job also if there is no memory to pass it on. */
    @Nullable
    Job handOver(Flow flow, boolean keep, IdleFlows idle) {
        if (!keep && tryPassOn(flow)) {
            return null;
        }
        Job next = flow.handOver(true, idle);
        idle.closeIfMany();
        return next;
    }

    /** For any other thread, however long it takes: nobody else can pass the flow's jobs on. */
    void passOn(Flow flow) {
        boolean interrupted = false;
        while (!tryPassOn(flow)) {
            interrupted |= Thread.interrupted();
            try {
                LockSupport.parkNanos(RETRY_NANOS);
            } catch (OutOfMemoryError e) {
                // A virtual thread needs memory even to sleep.
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean tryPassOn(Flow flow) {
        Job next;
        try {
            next = flow.handOver(false, null);
        } catch (OutOfMemoryError e) {
            return false;
        }
        if (next == null) {
            forgetIfClosed(flow);
        } else {
            workers.signal();
        }
        return true;
    }

    private void forgetIfClosed(Flow flow) {
        if (flow.isClosed()) {
            table().remove(flow);
        }
    }

    /** For a stop. */
    void takeAllBehind(List<Job> taken) {
        FlowTable made = table;
        if (made != null) {
            for (Flow flow : made) {
                flow.takeAllBehind(taken);
                forgetIfClosed(flow);
            }
        }
    }

    // The outlet

    @Override
    public void dropped(Flow flow, Job job) {
        boolean wasBehind = flow.removeIfBehind(job);
        if (wasBehind) {
            forgetIfClosed(flow);
        } else {
            passOn(flow);
        }
        places.release(job.holdsPlace());
        if (!wasBehind) {
            ready.addShell();
        }
        workers.backlogChanged();
    }

    @Override
    public boolean isShutdown() {
        return workers.isShutdown();
    }

    @Override
    public boolean isStopped() {
        return workers.isStopped();
    }

    @Override
    public void addReady(Job job) {
        ready.addAccepted(job);
    }

    @Override
    public void addReadyBehindOthers(Job job) {
        ready.addBehindOthers(job);
    }

    @Override
    public boolean tryGoBehind(boolean placed) {
        return places.tryGoBehind(placed);
    }

    @Override
    public void leaveBehind(boolean placed) {
        places.leaveBehind(placed);
    }

    @Override
    public void countedInVain() {
        places.announceRoom();
    }

    @Override
    public void slotFreed() {
        places.blocked().flowHasRoom();
    }
}
