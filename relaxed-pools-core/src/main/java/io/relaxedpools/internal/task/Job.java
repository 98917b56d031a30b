package io.relaxedpools.internal.task;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A task with a state: one that has a future, a key, a group, a virtual thread, or a place that nothing else records. Any other
 * {@code Runnable} waits in the store as it is.
 *
 * <h2>The state</h2>
 *
 * <p>It is one word, and each transition is one CAS on it, which is its linearization point. The word says whether the job
 * is {@code WAITING} in the backlog, whether its body is {@code RUNNING} and perhaps {@code COMMITTING} (which
 * lasts until its caller can be told of the commit), and its
 * <em>outcome</em>: none yet, {@code DONE}, {@code CANCELLED} or {@code EXPIRED}.
 *
 * <pre>
 * transition   by               needs                          does
 * accept       the submitter    no outcome                     sets WAITING
 * take         a worker, a stop WAITING                        clears WAITING
 * begin        its thread       no outcome, never begun        sets RUNNING
 * beginCommit  its thread       no outcome                     sets COMMITTING
 * endCommit    its thread                                      clears COMMITTING
 * end          its thread                                      clears RUNNING; DONE unless there is an outcome
 * cancel       anybody          no outcome, not COMMITTING     CANCELLED; clears WAITING
 * expire       timer, worker    no outcome, not COMMITTING     EXPIRED; clears WAITING
 * </pre>
 *
 * <p>Between {@code take} and {@code begin} lies a decorator's code. A job that its caller runs is never {@code WAITING}.
 * A decorated job stays {@code WAITING} when it is cancelled, and is accepted even then, since what a decorator returned
 * may have something to release.
 *
 * <h2>The rules</h2>
 *
 * <ol>
 *   <li><b>Whoever clears {@code WAITING} frees the job's place and passes its flow on:</b> a worker after running it, and a
 *       canceller or the timer at once, through the {@link Owner}.
 *   <li><b>Whoever sets the outcome reports it,</b> to the future and the counts. So there is exactly one.
 *   <li><b>An interrupt stays inside the body.</b> It is sent under the monitor and only while {@code RUNNING}, and
 *       {@code end} passes through the monitor before it clears the thread's flag.
 * </ol>
 */
public final class Job implements Runnable {
    private static final int WAITING = 1;
    private static final int RUNNING = 1 << 1;
    private static final int BEGUN = 1 << 2;
    private static final int COMMITTING = 1 << 3;
    private static final int DONE = 1 << 4;
    private static final int CANCELLED = 1 << 5;
    private static final int EXPIRED = 1 << 6;
    private static final int DECORATED = 1 << 7;
    private static final int STOPPED = CANCELLED | EXPIRED;
    private static final int OUTCOME = DONE | STOPPED;

    private static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", int.class);
    private static final VarHandle RUNNER = Handles.field(MethodHandles.lookup(), "runner", Thread.class);

    /** Where a job waits. */
    public interface Owner {
        /** The job was cancelled or has expired there, and no worker will take it. */
        void dropped(Job job);
    }

    /** Whether it has a future, through which it can be cancelled or expire. */
    private final boolean stoppable;

    private volatile int state;
    private volatile @Nullable Thread runner;

    // Plain, as one thread at a time has the job: the submitter until accept, and then whoever clears WAITING. They
    // are cleared early, so that neither a future that is kept nor a dropped job in the store keeps anything else.
    private @Nullable Runnable task;
    private @Nullable JobFuture<?> future;
    private @Nullable Object key;
    private @Nullable StartOnce thread;
    private @Nullable Owner owner;
    /** Its route until it is admitted to a group, and then its tenant. */
    private @Nullable Object share;

    private boolean placed;

    /** When it came, if it has a key or a group and waits are watched. Others may read it, to show it to people. */
    private int stamp;

    /** Guarded by the monitor. */
    private boolean lent;

    /** Guarded by its key's flow. */
    private boolean behindKey;

    // Guarded by whatever guards the JobList.
    @Nullable
    Job previous;

    @Nullable
    Job next;

    public Job(Runnable task) {
        this.stoppable = false;
        this.task = task;
    }

    Job(JobFuture<?> future) {
        this.stoppable = true;
        this.task = future;
        this.future = future;
    }

    // Before it is accepted

    void wrapIn(Runnable wrapper, boolean byDecorator) {
        task = wrapper;
        if (byDecorator) {
            var unused = tryChange(0, 0, DECORATED);
        }
    }

    public Job withKey(@Nullable Object value) {
        key = value;
        return this;
    }

    public Job withShare(@Nullable Object value) {
        share = value;
        return this;
    }

    public void stamp() {
        stamp = Stamps.of(System.nanoTime());
    }

    public Job withThread(StartOnce own) {
        thread = own;
        return this;
    }

    // The transitions

    /** Returns false if the job has its outcome already, and must not wait. */
    public boolean accept(Owner where, boolean holdsPlace) {
        owner = where;
        placed = holdsPlace;
        key = null;
        if (!stoppable) {
            // Plain: nobody else changes the state, and the store or the flow publishes it.
            STATE.set(this, WAITING);
            return true;
        }
        if (tryChange(isDecorated() ? EXPIRED : OUTCOME, 0, WAITING)) {
            return true;
        }
        owner = null;
        return false;
    }

    /** Returns false if the job has been dropped. */
    public boolean take() {
        // The store or the flow gives out a job that nobody can stop only once.
        while (stoppable) {
            int before = state;
            if ((before & WAITING) == 0 || replace(before, before & ~WAITING)) {
                return (before & WAITING) != 0;
            }
        }
        return true;
    }

    /** Returns whether the body may run. If so, the same thread calls {@link #end} afterwards, whatever happens. */
    boolean begin() {
        if (!tryChange(OUTCOME | BEGUN, 0, RUNNING | BEGUN)) {
            return false;
        }
        // Release: an interrupter that finds RUNNING waits for this write.
        RUNNER.setRelease(this, Thread.currentThread());
        return true;
    }

    boolean beginCommit() {
        return tryChange(OUTCOME, 0, COMMITTING);
    }

    void endCommit() {
        var unused = tryChange(0, COMMITTING, 0);
    }

    /** Returns whether the body's own result counts. If not, the thread's interrupt flag is clear. */
    boolean end() {
        boolean own = tryChange(OUTCOME, RUNNING | COMMITTING, DONE);
        if (!own) {
            synchronized (this) {
                var unused = tryChange(0, RUNNING, 0);
            }
            Thread.interrupted();
        }
        // Release: it only lets go of the thread.
        RUNNER.setRelease(this, (Thread) null);
        return own;
    }

    /** With {@code evenIfBegun}, the winner goes on to {@link #interrupt}. */
    boolean cancel(boolean evenIfBegun) {
        return stop(CANCELLED, evenIfBegun ? 0 : BEGUN, isDecorated() ? 0 : WAITING);
    }

    /** The winner goes on to {@link #interrupt}. */
    boolean expire(boolean evenIfBegun) {
        return stop(EXPIRED, evenIfBegun ? 0 : BEGUN, WAITING);
    }

    private boolean stop(int outcome, int forbidden, int cleared) {
        int before;
        do {
            before = state;
            if ((before & (OUTCOME | COMMITTING | forbidden)) != 0) {
                return false;
            }
        } while (!replace(before, (before & ~cleared) | outcome));
        if ((before & cleared) != 0) {
            Owner where = leaveOwner();
            task = null;
            future = null;
            thread = null;
            where.dropped(this);
        }
        return true;
    }

    private boolean tryChange(int forbidden, int cleared, int set) {
        int before;
        do {
            before = state;
            if ((before & forbidden) != 0) {
                return false;
            }
        } while (!replace(before, (before & ~cleared) | set));
        return true;
    }

    /** The one use of the CAS, which is linked by the first submit. Linking takes memory that a take may not have. */
    private boolean replace(int before, int after) {
        return STATE.compareAndSet(this, before, after);
    }

    /** Interrupts the body of a stopped job, if it still runs. That can block, while it closes a channel. */
    @SuppressWarnings("ThreadPriorityCheck") // the runner is one write away
    synchronized void interrupt() {
        while ((state & RUNNING) != 0 && !lent) {
            Thread running = runner;
            if (running != null) {
                running.interrupt();
                return;
            }
            Thread.yield();
        }
    }

    /** For the body, around another task that it runs on its thread. That one gets no interrupt of this job. */
    synchronized void lendThread(boolean lend) {
        lent = lend;
        if (isStopped() && lend) {
            Thread.interrupted();
        } else if (isStopped()) {
            Thread.currentThread().interrupt();
        }
    }

    // What the state says

    private boolean isDecorated() {
        return (state & DECORATED) != 0;
    }

    public boolean isStoppable() {
        return stoppable;
    }

    public boolean isWaiting() {
        return (state & WAITING) != 0;
    }

    boolean hasBegun() {
        return (state & BEGUN) != 0;
    }

    boolean isCommitting() {
        return (state & COMMITTING) != 0;
    }

    public boolean hasOutcome() {
        return (state & OUTCOME) != 0;
    }

    boolean isStopped() {
        return (state & STOPPED) != 0;
    }

    boolean isExpired() {
        return (state & EXPIRED) != 0;
    }

    /** Such a job is no completed task, and no failed one. */
    public boolean hasExpiredUnbegun() {
        return (state & (EXPIRED | BEGUN)) == EXPIRED;
    }

    public boolean wasStoppedUnbegun() {
        int seen = state;
        return (seen & STOPPED) != 0 && (seen & BEGUN) == 0;
    }

    // For whoever has the job

    public @Nullable Object share() {
        return share;
    }

    public int stamped() {
        return stamp;
    }

    public boolean isBehindKey() {
        return behindKey;
    }

    public void setBehindKey(boolean behind) {
        behindKey = behind;
    }

    public @Nullable Object key() {
        return key;
    }

    public boolean holdsPlace() {
        return placed;
    }

    public @Nullable Owner owner() {
        return owner;
    }

    public Owner leaveOwner() {
        Owner where = Objects.requireNonNull(owner);
        owner = null;
        return where;
    }

    /** Returns the task as it was submitted. */
    public Runnable task() {
        return Objects.requireNonNull(task);
    }

    public StartOnce thread() {
        return Objects.requireNonNull(thread);
    }

    /** Any thread may ask, of a job that a worker has published as its own. */
    public @Nullable JobFuture<?> future() {
        return future;
    }

    /** For a worker that has taken the job. Lets it expire now if it is late, or is to give way, and returns whether it did. */
    public boolean expireIfFutile(BooleanSupplier othersWait) {
        JobFuture<?> view = future;
        return view != null && view.expireIfFutile(othersWait);
    }

    /** Runs the task. Tracing agents restore the submitter's context around this method. */
    @Override
    public void run() {
        Runnable body = task();
        task = null;
        thread = null;
        try {
            body.run();
        } catch (Throwable failure) {
            JobFuture<?> view = future;
            if (view != null) {
                view.failForDecorator(failure);
            }
            // Thrown on to be logged and counted, as nobody looks at the future of a void method.
            throw failure;
        }
    }
}
