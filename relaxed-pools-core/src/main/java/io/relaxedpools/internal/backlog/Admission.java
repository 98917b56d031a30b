package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.wait.StackGuard;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one way in: a task is accepted, run by its caller, or rejected, and never dropped. A submitter waits only under
 * {@code BLOCK}, or where running its task itself would overtake another of its key.
 *
 * <p>A submitter makes its task ready and then reads the phase; shutdown writes the phase and then looks at the ready tasks.
 * So either shutdown finds the task, or the submitter finds the shutdown and withdraws it. If it cannot, somebody else has
 * taken the task, and it counts as accepted. A {@link Flow} does the like for a task that waits behind another.
 */
public final class Admission {
    /** What a submitter meets at capacity. */
    public enum Policy {
        REJECT,
        CALLER_RUNS,
        BLOCK
    }

    private final Backlog backlog;
    private final ReadyTasks ready;
    private final Places places;
    private final Workers workers;
    private final Policy policy;
    private final long blockNanos;
    private final String threadNamePrefix;
    private final LongAdder rejected = new LongAdder();
    private final Consumer<Runnable> submitWithChecks = this::submitWithChecks;

    public Admission(Backlog backlog, Workers workers, Policy policy, long blockNanos, String threadNamePrefix) {
        this.backlog = backlog;
        this.ready = backlog.ready();
        this.places = backlog.places();
        this.workers = workers;
        this.policy = policy;
        this.blockNanos = blockNanos;
        this.threadNamePrefix = threadNamePrefix;
        if (policy == Policy.CALLER_RUNS) {
            places.blocked().letCallersRun();
        }
    }

    public long rejected() {
        return rejected.sum();
    }

    /** Takes a plain task, or a job, whose key is a {@link TaskKey} if it has one. */
    public void submit(Runnable entry) {
        if (entry instanceof Job) {
            submitWithChecks(entry);
        } else if (policy == Policy.CALLER_RUNS && isKnownFull()) {
            entry.run();
        } else if (!places.areNeeded() && workers.isRoutine()) {
            ready.addPlain(entry);
            announce(entry);
        } else {
            SlowPath.run(submitWithChecks, entry);
        }
    }

    /** The flag is no use outside the routine: a shutdown must reject, and a failed start may be due for a retry. */
    private boolean isKnownFull() {
        return places.isKnownFull() && workers.isRoutine();
    }

    private void submitWithChecks(Runnable entry) {
        TaskKey key = entry instanceof Job job ? (TaskKey) job.key() : null;
        if (!isKnownFull() && enqueue(entry, key)) {
            return;
        }
        if (policy == Policy.REJECT) {
            throw rejectAtCapacity("");
        }
        if (policy == Policy.CALLER_RUNS && key == null) {
            entry.run();
        } else {
            overflow(entry, key);
        }
    }

    /** Returns false if there is no room. */
    private boolean enqueue(Runnable task, @Nullable TaskKey key) {
        if (!workers.isRoutine() && workers.isShutdown()) {
            throw rejectAsShutDown();
        }
        boolean placed = places.areNeeded();
        // The flow is asked first, as a place that is taken in vain could turn another submitter away.
        if (placed
                && ((key != null && !places.hasRoomBehind() && !isFree(key))
                        || !places.tryReserve(policy == Policy.BLOCK))) {
            return false;
        }
        Runnable entry = task;
        Flow.Entry result = null;
        try {
            entry = placed && !places.areImplied() && !(task instanceof Job) ? new Job(task) : task;
            result = add(entry, key, placed);
        } finally {
            if (placed && result != Flow.Entry.READY && result != Flow.Entry.BEHIND) {
                places.release(true);
            }
        }
        if (result == Flow.Entry.READY) {
            announce(entry);
        } else if (!workers.isRoutine()) {
            workers.retryStartIfDue();
            // A shutdown may have counted the task while it tried to enter.
            workers.backlogChanged();
        }
        if (result == Flow.Entry.SHUT_DOWN) {
            throw rejectAsShutDown();
        }
        return result != Flow.Entry.FULL;
    }

    private Flow.Entry add(Runnable entry, @Nullable TaskKey key, boolean placed) {
        if (!(entry instanceof Job job)) {
            ready.addPlain(entry);
        } else if (key != null) {
            return backlog.flows().enter(key, job, placed);
        } else if (job.accept(backlog, placed)) {
            ready.addAccepted(job);
        } else {
            return Flow.Entry.ENDED;
        }
        return Flow.Entry.READY;
    }

    /** Returns whether a task could start without waiting behind another. */
    private boolean isFree(@Nullable TaskKey key) {
        return key == null || !backlog.flows().hinders(key);
    }

    private void announce(Runnable entry) {
        workers.signal();
        if (!workers.isRoutine()) {
            confirm(entry);
        }
    }

    /** Withdraws and rejects an entry if no worker may be left to take it. */
    private void confirm(Runnable entry) {
        workers.retryStartIfDue();
        Throwable noWorker = workers.whyNoWorker();
        if (noWorker == null && !workers.isShutdown()) {
            return;
        }
        boolean withdrawn = ready.remove(entry) && backlog.withdraw(entry) != null;
        // Either way: while this thread was in the store, the last worker may have failed to find it empty.
        workers.backlogChanged();
        if (withdrawn) {
            throw noWorker != null ? rejectForLackOfWorker(noWorker) : rejectAsShutDown();
        }
    }

    /** Waits until the task is accepted or, under {@code CALLER_RUNS}, its flow has a slot for the caller. */
    private void overflow(Runnable entry, @Nullable TaskKey key) {
        TaskKey own = policy == Policy.CALLER_RUNS ? key : null;
        if (own != null) {
            // A slot that this thread gets must be passed on, whatever happens.
            StackGuard.ensureTwice();
        }
        Object result = slotFor(own);
        try {
            result = result != null
                    ? result
                    : places.blocked()
                            .retry(() -> enqueue(entry, key) ? entry : slotFor(own), () -> !isFree(key), blockNanos);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw reject(atCapacity() + ", and the submitter was interrupted", e);
        }
        if (result == null) {
            throw rejectAtCapacity(" after " + Duration.ofNanos(blockNanos));
        }
        if (result instanceof Flow flow) {
            try {
                entry.run();
            } finally {
                backlog.flows().callerDone(flow);
            }
        }
    }

    private @Nullable Flow slotFor(@Nullable TaskKey key) {
        return key == null ? null : backlog.flows().enterAsCaller(key);
    }

    private String atCapacity() {
        return "is at its capacity of " + places.limit() + " waiting tasks";
    }

    private RejectedExecutionException rejectAtCapacity(String detail) {
        Throwable noWorker = workers.whyNoWorker();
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
                "Task rejected: the executor of threads " + threadNamePrefix + "* " + reason, cause);
    }
}
