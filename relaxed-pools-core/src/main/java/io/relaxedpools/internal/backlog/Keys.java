package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.FlowTable;
import io.relaxedpools.internal.flow.IdleFlows;
import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.Stamps;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The keys of an executor: it finds or makes their flows, connects them to the rest of the backlog, and forgets them. */
public final class Keys implements KeyFlow.Outlet {
    private static final long RETRY_NANOS = 10_000_000;

    private final ReadyTasks ready;
    private final Places places;
    private final Workers workers;
    /** Threads that run a task themselves in a flow's slot. Those behind it are accepted, so the termination waits. */
    private final Queue<Thread> callers = new ConcurrentLinkedQueue<>();
    /** Made for the first key. */
    private volatile @Nullable FlowTable<KeyFlow> table;

    Keys(ReadyTasks ready, Places places, Workers workers) {
        this.ready = ready;
        this.places = places;
        this.workers = workers;
    }

    private FlowTable<KeyFlow> table() {
        FlowTable<KeyFlow> made = table;
        return made != null ? made : makeTable();
    }

    private synchronized FlowTable<KeyFlow> makeTable() {
        FlowTable<KeyFlow> made = table;
        if (made == null) {
            made = new FlowTable<>();
            table = made;
        }
        return made;
    }

    // Submitters

    /** Never returns {@code CLOSED}. */
    KeyFlow.Entry enter(TaskKey key, Job job, boolean placed) {
        while (true) {
            KeyFlow flow = flowOf(key);
            KeyFlow.Entry entry = null;
            try {
                entry = flow.enter(job, placed);
            } finally {
                if (entry != KeyFlow.Entry.READY && entry != KeyFlow.Entry.BEHIND) {
                    leave(key, flow);
                }
            }
            if (entry == KeyFlow.Entry.BEHIND && job.stamped() != Stamps.NONE) {
                table().noteGrowth(flow);
            }
            if (entry != KeyFlow.Entry.CLOSED) {
                return entry;
            }
        }
    }

    /** Returns the flow if the caller has got a slot in it, until {@link #callerDone}. */
    @Nullable
    KeyFlow enterAsCaller(TaskKey key) {
        callers.add(Thread.currentThread());
        KeyFlow.Entry entry = null;
        try {
            KeyFlow flow;
            do {
                flow = flowOf(key);
                entry = flow.enterAsCaller();
                if (entry != KeyFlow.Entry.READY) {
                    leave(key, flow);
                }
            } while (entry == KeyFlow.Entry.CLOSED);
            return entry == KeyFlow.Entry.READY ? flow : null;
        } finally {
            if (entry != KeyFlow.Entry.READY) {
                callers.remove(Thread.currentThread());
                workers.backlogChanged();
            }
        }
    }

    void callerDone(KeyFlow flow) {
        try {
            passOn(flow);
        } finally {
            callers.remove(Thread.currentThread());
        }
        places.announceRoom();
        workers.backlogChanged();
    }

    private KeyFlow flowOf(TaskKey key) {
        KeyFlow flow = (KeyFlow) key.hint;
        if (flow == null || flow.isClosed()) {
            flow = table().get(key);
            flow = flow != null ? flow : table().add(new KeyFlow(key, this));
            key.hint = flow;
        }
        return flow;
    }

    /** For a submitter that has not got in. It may have made the flow, or found it closed. */
    private void leave(TaskKey key, KeyFlow flow) {
        flow.closeIfIdle();
        forgetIfClosed(flow);
        key.hint = null;
    }

    /** Returns the key's flow, if it has one. That may be closed. */
    @Nullable
    KeyFlow find(TaskKey key) {
        KeyFlow flow = (KeyFlow) key.hint;
        return flow != null && flow.isHeld() ? flow : table().get(key);
    }

    /** Returns whether a task could start without waiting behind another. */
    boolean isFree(@Nullable TaskKey key) {
        KeyFlow flow = key == null ? null : find(key);
        return flow == null || !flow.isHeld();
    }

    /** As {@link FlowTable#sample}. */
    void sample(int most, Consumer<? super KeyFlow> action) {
        FlowTable<KeyFlow> made = table;
        if (made != null) {
            made.sample(most, action);
        }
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
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    Job handOver(KeyFlow flow, boolean keep, IdleFlows idle) {
        Job next;
        try {
            next = flow.handOver(keep, idle);
        } catch (OutOfMemoryError e) {
            next = flow.handOver(true, idle);
        }
        idle.closeIfMany();
        if (next == KeyFlow.PASSED_ON) {
            workers.signal();
            return null;
        }
        return next;
    }

    /** For any other thread, however long it takes: nobody else can pass the flow's jobs on. */
    void passOn(KeyFlow flow) {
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

    private boolean tryPassOn(KeyFlow flow) {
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

    private void forgetIfClosed(KeyFlow flow) {
        if (flow.isClosed()) {
            table().remove(flow);
        }
    }

    /** For a stop. */
    void takeAllBehind(List<Job> taken) {
        FlowTable<KeyFlow> made = table;
        if (made != null) {
            for (KeyFlow flow : made) {
                flow.takeAllBehind(taken);
                forgetIfClosed(flow);
            }
        }
    }

    // The outlet

    @Override
    public void dropped(KeyFlow flow, Job job) {
        boolean wasBehind = flow.removeIfBehind(job);
        if (wasBehind) {
            forgetIfClosed(flow);
        } else {
            passOn(flow);
        }
        ready.forget(job, !wasBehind);
        places.release(job.holdsPlace());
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
}
