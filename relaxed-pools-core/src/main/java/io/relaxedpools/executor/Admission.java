package io.relaxedpools.executor;

import io.relaxedpools.internal.Waiters;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The submitter's side: a task is accepted, run by its caller, or rejected, and never dropped.
 *
 * <p>A submitter adds its task and then reads the phase; shutdown writes the phase and then looks at the store. So
 * either shutdown finds the task, or the submitter finds the shutdown and withdraws it. If it cannot, somebody else has
 * taken the task, and it counts as accepted.
 */
final class Admission {
    /** How long a submitter at capacity waits for a worker that has been woken but has not yet taken a task. */
    private static final long WORKER_ARRIVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Crew crew;
    private final Backlog backlog;
    private final Waiters idle;
    private final ExecutorSettings settings;
    private final LongAdder rejected = new LongAdder();

    Admission(Crew crew, ExecutorSettings settings) {
        this.crew = crew;
        this.backlog = crew.backlog;
        this.idle = crew.idle;
        this.settings = settings;
    }

    long rejected() {
        return rejected.sum();
    }

    void submit(Runnable task) {
        if (!enqueue(task) && !placeAtCapacity(task)) {
            overload(task);
        }
    }

    /** Returns false if there is no room. */
    private boolean enqueue(Runnable task) {
        if (crew.needsAttention() && crew.phase().isShutdown()) {
            throw rejectAsShutDown();
        }
        Runnable entry = backlog.tryAdd(task);
        if (entry == null) {
            return false;
        }
        idle.signal();
        if (crew.needsAttention()) {
            confirm(entry);
        }
        return true;
    }

    /** Withdraws and rejects an entry if no worker may be left to take it. */
    private void confirm(Runnable entry) {
        Throwable noWorker = crew.retryFailedStart();
        if (noWorker == null && !crew.phase().isShutdown()) {
            return;
        }
        boolean withdrawn = backlog.withdraw(entry);
        // Either way: while this thread was in the store, the last worker may have failed to find it empty.
        crew.tryTerminate();
        if (withdrawn) {
            throw noWorker != null ? rejectForLackOfWorker(noWorker) : rejectAsShutDown();
        }
    }

    /** Capacity limits the tasks that have to wait, so none is refused while a worker is, or could be, free. */
    @SuppressWarnings("ThreadPriorityCheck")
    private boolean placeAtCapacity(Runnable task) {
        long start = System.nanoTime();
        // In an outage the timer has no thread either, so recovery is up to the submitters.
        crew.retryFailedStart();
        while (!place(task)) {
            if (!summonWorker() || System.nanoTime() - start > WORKER_ARRIVAL_NANOS) {
                return place(task);
            }
            Thread.yield();
        }
        return true;
    }

    private boolean place(Runnable task) {
        return enqueue(task) || (backlog.capacity() == 0 && (idle.wakeOne(task) || crew.grow(task)));
    }

    /** Returns whether a worker is on its way to the store, where it will make room. */
    private boolean summonWorker() {
        return crew.phase() == Phase.RUNNING
                && (idle.isAnyBatonOut()
                        || (backlog.capacity() > 0 && (idle.wakeOne(null) || crew.grow(null)))
                        || idle.isAnyBatonOut());
    }

    private void overload(Runnable task) {
        switch (settings.overload()) {
            case REJECT -> throw rejectAtCapacity("");
            case CALLER_RUNS -> task.run();
            case BLOCK -> block(task);
        }
    }

    private void block(Runnable task) {
        try {
            if (backlog.submitters.retry(() -> place(task) ? task : null, settings.blockTimeoutNanos()) == null) {
                throw rejectAtCapacity(" after " + Duration.ofNanos(settings.blockTimeoutNanos()));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw reject(atCapacity() + ", and the submitter was interrupted", e);
        }
    }

    private String atCapacity() {
        return "is at its capacity of " + backlog.capacity() + " waiting tasks";
    }

    private RejectedExecutionException rejectAtCapacity(String detail) {
        Throwable noWorker = crew.whyNoWorker();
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
