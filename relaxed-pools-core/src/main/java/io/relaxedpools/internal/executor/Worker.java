package io.relaxedpools.internal.executor;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.internal.executor.WorkerStates.State;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.SlowPath;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.wait.Parking;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One thread's loop: take a task, run it, and wait when there is none. {@link WorkerStates} has the protocol. */
final class Worker implements ExecutorStats.WorkerStats {
    private static final Function<Worker, Boolean> AWAIT_WORK = Worker::awaitWork;
    private static final BiFunction<Worker, Taker<Runnable>, Boolean> RUN_FIRST = Worker::runFirst;

    private final int number;
    private final WorkerPool pool;
    private final WorkerStates states;
    private final Backlog backlog;
    private final WorkerStates.Status status = new WorkerStates.Status();
    /** Opaque: one writer, and readers draw no conclusion about other memory from it. */
    private final PaddedLong completed = PaddedLong.of(0);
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
        do {
            if (Boolean.TRUE.equals(SlowPath.call(RUN_FIRST, this, taker))) {
                while (runNext(taker)) {
                    // One task a call, so that no frame of a waiting worker refers to its last task.
                }
            }
        } while (Boolean.TRUE.equals(SlowPath.call(AWAIT_WORK, this)));
    }

    private boolean runFirst(Taker<Runnable> taker) {
        Runnable entry = pool.takeIfAllowed(taker);
        if (entry == null) {
            return false;
        }
        try {
            states.foundTask(status);
        } finally {
            runIfAllowed(entry);
        }
        return true;
    }

    private boolean runNext(Taker<Runnable> taker) {
        Runnable entry = pool.isRoutine() ? taker.poll() : pool.takeIfAllowed(taker);
        if (entry == null) {
            return false;
        }
        runIfAllowed(entry);
        return true;
    }

    private void runIfAllowed(Runnable entry) {
        // The phase is read after the take, so that no worker runs a task submitted after a pause. It is read after the
        // flag is cleared, so that a stop's interrupt is never lost.
        Thread.interrupted();
        if (pool.isRoutine() || mayRun(entry)) {
            runTask(entry);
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

    private void runTask(Runnable entry) {
        try {
            Backlog.taskOf(entry).run();
        } catch (Throwable failure) {
            report(failure);
        }
        completed.setOpaque(completed.getOpaque() + 1);
        backlog.release(entry);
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
        return completed.getOpaque();
    }

    @Override
    public boolean isActive() {
        return status.get().isActive();
    }
}
