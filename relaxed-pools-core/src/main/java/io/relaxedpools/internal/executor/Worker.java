package io.relaxedpools.internal.executor;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.internal.executor.WorkerStates.State;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.PaddedCount;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.wait.Parking;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One thread's loop: take a task, run it, and wait when there is none. {@link WorkerStates} has the protocol. */
final class Worker implements ExecutorStats.WorkerStats {
    private static final Function<Worker, Boolean> AWAIT_WORK = Worker::awaitWork;
    private static final BiFunction<Worker, Taker<Runnable>, Boolean> RUN_TASKS = Worker::runTasks;
    private static final BiFunction<Worker, Taker<Runnable>, @Nullable Runnable> TAKE = Worker::take;

    private final int number;
    private final WorkerPool pool;
    private final WorkerStates states;
    private final Backlog backlog;
    private final WorkerStates.Status status = new WorkerStates.Status();
    private final PaddedCount completed = PaddedCount.zero();
    /** Null until the factory has made it. */
    private volatile @Nullable Thread thread;

    // Only the worker's thread uses these: when it became idle, and how many tasks it had run by then.
    private long idleSince;
    private long completedWhenIdle = -1;

    Worker(int number, WorkerPool pool, WorkerStates states, Backlog backlog) {
        this.number = number;
        this.pool = pool;
        this.states = states;
        this.backlog = backlog;
    }

    /** The body of the thread. */
    void run(Placement placement) {
        if (!states.begin(status)) {
            return;
        }
        Taker<Runnable> taker = null;
        Throwable setUpFailure = null;
        try {
            placement.pin(number);
            taker = backlog.attach(placement.nodeOf(number));
            pool.workerBegan();
            try {
                work(taker);
            } finally {
                taker.detach();
            }
        } catch (RuntimeException | Error e) {
            setUpFailure = taker == null ? e : null;
            throw e;
        } finally {
            states.retire(status);
            pool.workerEnded(this, setUpFailure);
        }
    }

    private void work(Taker<Runnable> taker) {
        while (Boolean.TRUE.equals(SlowPath.call(RUN_TASKS, this, taker))
                || Boolean.TRUE.equals(SlowPath.call(AWAIT_WORK, this))) {
            // In separate calls, so that no frame of a waiting worker refers to its last task.
        }
    }

    /**
     * Runs the tasks that are at hand, and returns whether there was one. The JIT compiles the tasks' code into every
     * method from here down to {@code run()}, so there are few of those.
     */
    private boolean runTasks(Taker<Runnable> taker) {
        Runnable entry = SlowPath.call(TAKE, this, taker);
        if (entry == null) {
            return false;
        }
        do {
            runIfAllowed(entry);
            entry = pool.isRoutine() ? taker.pollQuickly() : null;
        } while (entry != null);
        return true;
    }

    private @Nullable Runnable take(Taker<Runnable> taker) {
        Runnable entry = pool.takeIfAllowed(taker);
        if (entry != null) {
            try {
                states.foundTask(status);
            } catch (RuntimeException | Error e) {
                runIfAllowed(entry);
                throw e;
            }
        }
        return entry;
    }

    private void runIfAllowed(Runnable entry) {
        // The phase is read after the take, so that no worker runs a task submitted after a pause. It is read after the
        // flag is cleared, so that a stop's interrupt is never lost.
        Thread.interrupted();
        if (pool.isRoutine() || mayRun(entry)) {
            try {
                entry.run();
            } catch (Throwable failure) {
                report(failure);
            }
            completed.increment();
            backlog.release(entry);
        }
    }

    private boolean mayRun(Runnable entry) {
        if (pool.putBackIfPaused(entry)) {
            return false;
        }
        if (pool.phase().isStopped()) {
            Thread.currentThread().interrupt();
        }
        return true;
    }

    private void report(Throwable failure) {
        try {
            pool.countFailure();
            Thread current = Thread.currentThread();
            current.getUncaughtExceptionHandler().uncaughtException(current, failure);
        } catch (Throwable ignored) {
            // The JVM ignores what a handler throws, too.
        }
    }

    /** Waits for a reason to look for a task again. Returns false if the worker is to exit. */
    private boolean awaitWork() {
        if (pool.isRoutine() && states.spin(status)) {
            return true;
        }
        if (completedWhenIdle != completed()) {
            completedWhenIdle = completed();
            idleSince = System.nanoTime();
        }
        Size size = pool.size();
        long left = Parking.remaining(pool.keepAliveNanos(), idleSince);
        if (pool.tryRetire(this, left <= 0)) {
            return false;
        }
        Thread.interrupted();
        states.park(status, left, () -> pool.hasReasonToWake(size));
        pool.workerBecameActive();
        return true;
    }

    int number() {
        return number;
    }

    WorkerStates.Status status() {
        return status;
    }

    @Nullable
    Thread thread() {
        return thread;
    }

    void setThread(Thread thread) {
        this.thread = thread;
    }

    boolean isStarting() {
        return status.get() == State.STARTING;
    }

    /** Returns whether it is in a task, or between two. */
    boolean isRunning() {
        return status.get() == State.RUNNING;
    }

    boolean isBlocked() {
        Thread own = thread;
        return isRunning() && own != null && own.getState() != Thread.State.RUNNABLE;
    }

    @Override
    public String name() {
        Thread own = thread;
        return own == null ? "" : own.getName();
    }

    @Override
    public long completed() {
        return completed.get();
    }

    @Override
    public boolean isActive() {
        return status.get().isActive();
    }
}
