package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.wait.StackGuard;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The submitter's side: a task without a key is accepted, run by its caller, or rejected, and never dropped. It waits for
 * no worker and no room unless the policy is {@code BLOCK}, though it may have to start a thread.
 *
 * <p>A submitter adds its task and then reads the phase; shutdown writes the phase and then looks at the store. So
 * either shutdown finds the task, or the submitter finds the shutdown and withdraws it. If it cannot, somebody else has
 * taken the task, and it counts as accepted.
 */
public final class Admission {
    private final WorkerPool pool;
    private final WorkerStates states;
    private final Backlog backlog;
    private final ExecutorSettings settings;
    private final Overload overload;
    private final LongAdder rejected = new LongAdder();
    private final Consumer<Runnable> submitWithChecks = this::submitWithChecks;

    private volatile @Nullable KeyedAdmission keyed;

    Admission(WorkerPool pool, WorkerStates states, Backlog backlog, ExecutorSettings settings) {
        this.pool = pool;
        this.states = states;
        this.backlog = backlog;
        this.settings = settings;
        this.overload = settings.overload();
    }

    /** Made on demand. A race makes a second, which shares all state with the first. */
    public KeyedAdmission keyed() {
        KeyedAdmission made = keyed;
        if (made == null) {
            made = new KeyedAdmission(this, pool, states, overload);
            keyed = made;
        }
        return made;
    }

    long rejected() {
        return rejected.sum();
    }

    public void submit(Runnable task) {
        if (overload == Overload.CALLER_RUNS && isKnownFull()) {
            task.run();
        } else if (!backlog.needsPlace() && pool.isRoutine()) {
            backlog.addBare(task);
            announce(task);
        } else {
            SlowPath.run(submitWithChecks, task);
        }
    }

    /** The flag is no use outside the routine: a shutdown must reject, and a failed start may be due for a retry. */
    private boolean isKnownFull() {
        return backlog.isKnownFull() && pool.isRoutine();
    }

    private void submitWithChecks(Runnable task) {
        if (!isKnownFull() && enqueue(task)) {
            return;
        }
        if (overload == Overload.CALLER_RUNS) {
            task.run();
        } else if (overload == Overload.BLOCK) {
            block(task);
        } else {
            throw rejectAtCapacity("");
        }
    }

    /** Returns false if there is no room. */
    private boolean enqueue(Runnable task) {
        rejectIfShutDown();
        if (!backlog.needsPlace()) {
            backlog.addBare(task);
            announce(task);
        } else if (reserve()) {
            announce(backlog.addReserved(task));
        } else {
            return false;
        }
        return true;
    }

    void rejectIfShutDown() {
        if (!pool.isRoutine() && pool.isShutdown()) {
            throw rejectAsShutDown();
        }
    }

    private void announce(Runnable entry) {
        states.signal();
        if (!pool.isRoutine() && mayLackWorker()) {
            confirm(() -> backlog.withdraw(entry));
        }
    }

    boolean reserve() {
        int available = pool.available();
        if (backlog.tryReserve(available, overload == Overload.BLOCK)) {
            return true;
        }
        if (available < pool.size().limit() || backlog.hasCancelled()) {
            return makeRoom();
        }
        backlog.noteFull();
        pool.noteRefusal();
        return false;
    }

    /** Reserves the place of a cancelled task, or that of a new worker. */
    private boolean makeRoom() {
        if (backlog.purge() && backlog.tryReserve(pool.available(), false)) {
            return true;
        }
        // In an outage the timer has no thread either, so recovery is up to the submitters.
        pool.retryStartIfDue();
        int attainable = pool.attainable();
        if (attainable > pool.available()) {
            // Even a start that fails needs some stack, to give the place back.
            StackGuard.ensureTwice();
        }
        if (!backlog.tryReserve(attainable, false)) {
            return false;
        }
        // Another submitter may have started the last worker that there may be, which is as good.
        if (pool.grow() || pool.available() >= attainable) {
            return true;
        }
        backlog.freePlace();
        return backlog.tryReserve(pool.available(), false);
    }

    /** Asked before {@link #confirm}, whose argument takes memory that an accepted task must not depend on. */
    boolean mayLackWorker() {
        pool.retryStartIfDue();
        return pool.whyNoWorker() != null || pool.isShutdown();
    }

    /** Withdraws and rejects an entry if no worker may be left to take it. */
    void confirm(BooleanSupplier withdraw) {
        Throwable noWorker = pool.whyNoWorker();
        if (noWorker == null && !pool.isShutdown()) {
            return;
        }
        boolean withdrawn = withdraw.getAsBoolean();
        // Either way: while this thread was in the store, the last worker may have failed to find it empty.
        pool.applyChange();
        if (withdrawn) {
            throw noWorker != null ? rejectForLackOfWorker(noWorker) : rejectAsShutDown();
        }
    }

    private void block(Runnable task) {
        try {
            if (backlog.retryWhenRoom(() -> enqueue(task) ? task : null, settings.blockTimeoutNanos()) == null) {
                throw rejectAfterBlocking();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw rejectAsInterrupted(e);
        }
    }

    /** Rejects if a wait that began then has timed out. */
    long blockTimeLeft(long start) {
        long left = Parking.remaining(settings.blockTimeoutNanos(), start);
        if (left <= 0) {
            throw rejectAfterBlocking();
        }
        return left;
    }

    private RejectedExecutionException rejectAfterBlocking() {
        return rejectAtCapacity(" after " + Duration.ofNanos(settings.blockTimeoutNanos()));
    }

    RejectedExecutionException rejectAsInterrupted(InterruptedException cause) {
        return reject(atCapacity() + ", and the submitter was interrupted", cause);
    }

    private String atCapacity() {
        return "is at its capacity of " + backlog.limit() + " waiting tasks";
    }

    RejectedExecutionException rejectAtCapacity(String detail) {
        Throwable noWorker = pool.whyNoWorker();
        return noWorker != null ? rejectForLackOfWorker(noWorker) : reject(atCapacity() + detail, null);
    }

    private RejectedExecutionException rejectForLackOfWorker(Throwable cause) {
        return reject("could not start a worker", cause);
    }

    private RejectedExecutionException rejectAsShutDown() {
        return reject("has been shut down", null);
    }

    private RejectedExecutionException reject(String reason, @Nullable Throwable cause) {
        rejected.increment();
        return new RejectedExecutionException(
                "Task rejected: the executor of threads " + settings.threadNamePrefix() + "* " + reason, cause);
    }
}
