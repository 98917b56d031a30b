package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.backlog.Backlog;
import io.relaxedpools.internal.backlog.Groups;
import io.relaxedpools.internal.flow.Charge;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.IdleFlows;
import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import io.relaxedpools.internal.worker.WorkerStates.State;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Runs one task at a time. The subclasses differ in the threads that they do it on. */
public abstract class Worker implements Runnable {
    private static final VarHandle CURRENT = Handles.field(MethodHandles.lookup(), "current", JobFuture.class);

    /** Tells the sizing whose task has failed or has submitted another. */
    private static final ThreadLocal<@Nullable Worker> OF_THREAD = new ThreadLocal<>();

    /** Tasks from before the executor had groups get one turn in so many. */
    private static final int TURNS = 16;

    final WorkerPool pool;
    final WorkerStates states;
    final Backlog backlog;
    final IdleFlows idleFlows;
    private final int number;
    private final WorkerStates.Status status;
    private final Turn turn;
    /** Null until the factory has made it. */
    private volatile @Nullable Thread thread;
    /** The future of the job that it is running. */
    private volatile @Nullable JobFuture<?> current;
    /** When that began, if it has a name. Plain: {@link #current} publishes it, and a newer one shows a shorter time. */
    private long namedSince;

    /** Whether it has a task in hand, or is between two. Plain: other threads need it to be exact only at rest. */
    private boolean busy;
    /** Made when it first meets groups. */
    private @Nullable Charge charge;

    private int turns;

    final Children children = new Children();

    Worker(int number, WorkerPool pool) {
        this.number = number;
        this.status = new WorkerStates.Status(number);
        this.pool = pool;
        this.states = pool.states();
        this.backlog = pool.backlog();
        this.idleFlows = backlog.keys().newIdleFlows();
        this.turn = new Turn(() -> pool.hasSurplus() || states.mayHaveWork());
        // Links the handle, which takes memory that there may not be later.
        setCurrent(null);
    }

    static void setOfThread(@Nullable Worker worker) {
        try {
            OF_THREAD.set(worker);
        } catch (OutOfMemoryError e) {
            // The sizing sees less, and the task runs all the same.
        }
    }

    static @Nullable Worker ofThread() {
        try {
            return OF_THREAD.get();
        } catch (OutOfMemoryError e) {
            return null;
        }
    }

    /**
     * Takes a job that has come from the ready tasks or from its flow, and returns it. If it has expired or gives way, this
     * goes on with the next of its flow. Null is a job that was dropped, or has to wait for the end of a pause.
     */
    final @Nullable Job claim(@Nullable Job first) {
        for (Job job = first; job != null; job = finish(job)) {
            // The phase is read after the job came, so that no worker runs a task submitted after a pause.
            if (pool.putBackIfPaused(job) || !backlog.ready().take(job)) {
                turn.end();
                return null;
            }
            turn.next(job);
            try {
                if (!job.expireIfFutile(turn)) {
                    return job;
                }
            } catch (OutOfMemoryError e) {
                // It will not begin if it has expired.
                return job;
            }
        }
        return null;
    }

    /** Settles up for its last job of a group, and returns the next that it is to run, if there is one. */
    final @Nullable Job claimFrom(Groups groups) {
        Charge own = charge != null ? charge : new Charge();
        charge = own;
        while (true) {
            boolean wanted =
                    pool.mayTake() && (++turns % TURNS != 0 || !backlog.ready().hasStored());
            Job job = groups.exchange(own, wanted);
            try {
                if (job != null) {
                    states.foundTask(status);
                }
                groups.drawConsequences();
                if (job == null || !job.expireIfFutile(this::othersWait)) {
                    return job;
                }
            } catch (OutOfMemoryError e) {
                // It will not begin if it has expired.
                return job;
            }
            Job kept = claim(finish(job));
            if (kept != null) {
                return kept;
            }
        }
    }

    private boolean othersWait() {
        Tenant tenant = charge == null ? null : charge.tenant();
        return (tenant != null && tenant.group().waiting() > 0) || states.mayHaveWork();
    }

    /** Runs a job that it has claimed. Returns the next of its flow, if that is this worker's to claim. */
    final @Nullable Job run(Job job) {
        JobFuture<?> future = job.future();
        if (future != null && future.name() != null) {
            namedSince = System.nanoTime();
        }
        setCurrent(future);
        try {
            job.run();
        } catch (Throwable failure) {
            report(failure);
        }
        setCurrent(null);
        if (!job.hasExpiredUnbegun()) {
            countCompleted();
        }
        return finish(job);
    }

    private @Nullable Job finish(Job job) {
        boolean grouped = job.share() != null;
        if (grouped && charge != null && job.wasStoppedUnbegun()) {
            charge.notBegun();
        }
        Job next = backlog.finish(job, !grouped && !turn.isOver(), idleFlows);
        if (next == null) {
            turn.end();
        }
        return next;
    }

    private void setCurrent(@Nullable JobFuture<?> future) {
        // Release: it is only shown to people, or cancelled long after a stop.
        CURRENT.setRelease(this, future);
    }

    /** Returns whether its task is parked on a future, a latch or the like, while one that it has submitted is not done. */
    public boolean mayAwaitChild() {
        Thread own = thread;
        return own != null && isBlocked() && LockSupport.getBlocker(own) != null && children.arePendingFor(completed());
    }

    public boolean mayAwaitChildAtHome() {
        return mayAwaitChild() && children.isAnyAtHome();
    }

    public @Nullable Group childGroup() {
        return children.group();
    }

    /** Returns the group of the task that has failed. */
    final @Nullable Group noteFailure() {
        if (charge != null) {
            charge.noteFailure();
        }
        return group();
    }

    /** For any other thread, the answer may be a moment old. */
    public @Nullable Group group() {
        Charge own = charge;
        Tenant tenant = own == null ? null : own.tenant();
        return tenant == null ? null : tenant.group();
    }

    abstract void countCompleted();

    public abstract long completed();

    /** Gives a task the interrupt of a stop, which may have come before its thread was ready for it. */
    final void interruptIfStopped() {
        if (pool.isStopped()) {
            Thread.currentThread().interrupt();
        }
    }

    /** The last act of a worker that has begun. */
    final void end(@Nullable Throwable setUpFailure) {
        busy = false;
        idleFlows.close();
        if (charge != null && charge.tenant() != null) {
            var unused = backlog.groups().exchange(charge, false);
            backlog.groups().drawConsequences();
        }
        states.retire(status);
        pool.workerEnded(this, setUpFailure);
    }

    final void report(Throwable failure) {
        try {
            pool.outcomes().countFailure(false);
            Thread own = Thread.currentThread();
            own.getUncaughtExceptionHandler().uncaughtException(own, failure);
        } catch (Throwable ignored) {
            // The JVM ignores what a handler throws, too.
        }
    }

    int number() {
        return number;
    }

    WorkerStates.Status status() {
        return status;
    }

    public @Nullable Thread thread() {
        return thread;
    }

    void setThread(@Nullable Thread thread) {
        this.thread = thread;
    }

    void setBusy(boolean busy) {
        this.busy = busy;
    }

    boolean isBusy() {
        return busy;
    }

    public @Nullable JobFuture<?> current() {
        return current;
    }

    public @Nullable String callName() {
        JobFuture<?> future = current;
        return future == null ? null : future.name();
    }

    /** Call after {@link #callName} has given one. */
    public long nanosInCall() {
        long since = namedSince;
        return Math.max(0, System.nanoTime() - since);
    }

    public boolean isStarting() {
        return status.get() == State.STARTING;
    }

    /** Returns whether it is in a task, or between two. */
    public boolean isRunning() {
        return status.get() == State.RUNNING;
    }

    public boolean isActive() {
        return status.get().isActive();
    }

    public boolean isBlocked() {
        Thread own = thread;
        return isRunning() && own != null && own.getState() != Thread.State.RUNNABLE;
    }
}
