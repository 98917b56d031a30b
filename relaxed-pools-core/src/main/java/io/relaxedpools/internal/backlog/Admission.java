package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.flow.Route;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.task.Job;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one way in: a task is accepted, run by its caller, or rejected, and never dropped. A submitter waits only under
 * {@code BLOCK}, or where running its task itself would overtake another of its key or break a limit of its group.
 *
 * <p>A submitter makes its task ready and then reads the phase; shutdown writes the phase and then looks at the ready tasks.
 * So either shutdown finds the task, or the submitter finds the shutdown and withdraws it. If it cannot, somebody else has
 * taken the task, and it counts as accepted. A {@link KeyFlow} does the like for a task that waits behind another.
 */
public final class Admission {
    private static final String NO_WORKER = "could not start a worker";
    private static final String SHUT_DOWN = "has been shut down";

    /** What a submitter meets at capacity. */
    public enum Policy {
        REJECT,
        CALLER_RUNS,
        BLOCK
    }

    private final Backlog backlog;
    private final ReadyTasks ready;
    /** Theirs, one dependent load nearer to each submit. */
    private final Store<Runnable> store;

    private final Places places;
    private final Workers workers;
    private final Policy policy;
    private final long blockNanos;
    private final String threadNamePrefix;
    private final Consumer<Runnable> submitWithChecks = this::submitWithChecks;

    public Admission(Backlog backlog, Workers workers, Policy policy, long blockNanos, String threadNamePrefix) {
        this.backlog = backlog;
        this.ready = backlog.ready();
        this.store = ready.store();
        this.places = backlog.places();
        this.workers = workers;
        this.policy = policy;
        this.blockNanos = blockNanos;
        this.threadNamePrefix = threadNamePrefix;
    }

    /** Takes a plain task, or a job, whose key and share are a {@link TaskKey} and a {@link Route} if it has them. */
    public void submit(Runnable entry) {
        if (entry instanceof Job) {
            submitWithChecks(entry);
        } else if (policy == Policy.CALLER_RUNS && isKnownFull()) {
            entry.run();
        } else if (!places.areNeeded() && workers.isRoutine() && !ready.isShared()) {
            if (workers.isSized()) {
                workers.noteSubmission(entry, null);
            }
            store.add(entry);
            if (announce()) {
                confirm(entry, null);
            }
        } else {
            SlowPath.run(submitWithChecks, entry);
        }
    }

    /** The flag is no use outside the routine: a shutdown must reject, and a failed start may be due for a retry. */
    private boolean isKnownFull() {
        return places.isKnownFull() && workers.isRoutine();
    }

    private void submitWithChecks(Runnable task) {
        TaskKey key = task instanceof Job job ? (TaskKey) job.key() : null;
        Groups groups = ready.groups();
        GroupEntrance entrance = null;
        if (groups != null) {
            Route route = task instanceof Job job && job.share() instanceof Route own ? own : groups.ungrouped();
            entrance = new GroupEntrance(backlog, groups, workers, route, key);
        }
        boolean sized = workers.isSized();
        if (sized) {
            workers.noteSubmission(task, entrance == null ? null : entrance.group());
        }
        if (!isKnownFull() && enqueue(task, key, entrance)) {
            if (sized && key != null && places.behind() > 0) {
                workers.noteBacklog();
            }
            return;
        }
        if (sized && entrance != null) {
            entrance.group().auto().noteTurnedAway();
            workers.noteRefusal();
        }
        if (policy == Policy.REJECT) {
            throw rejectAtCapacity("", entrance);
        }
        if (policy == Policy.CALLER_RUNS && key == null && entrance == null) {
            task.run();
        } else {
            overflow(task, key, entrance);
        }
    }

    /** Returns false if there is no room. */
    private boolean enqueue(Runnable task, @Nullable TaskKey key, @Nullable GroupEntrance entrance) {
        if (!workers.isRoutine() && workers.isShutdown()) {
            throw rejectAsShutDown(entrance);
        }
        // The key and the group are asked first, as a place that is taken in vain could turn another submitter away.
        boolean placed = places.areNeeded();
        if (placed && !fitsBehind(key)) {
            return false;
        }
        Tenant tenant = entrance == null ? null : entrance.tryCount();
        if (entrance != null && tenant == null) {
            return false;
        }
        Runnable entry = task;
        boolean reserved = false;
        KeyFlow.Entry result = KeyFlow.Entry.FULL;
        try {
            reserved = placed && places.tryReserve(policy == Policy.BLOCK);
            if (reserved || !placed) {
                boolean needsJob = tenant != null || (placed && !places.areImplied());
                entry = needsJob && !(task instanceof Job) ? new Job(task) : task;
                result = add(entry, key, tenant, placed);
            }
        } finally {
            if (result != KeyFlow.Entry.READY && result != KeyFlow.Entry.BEHIND) {
                giveBack(entry, tenant, reserved);
            }
        }
        if (result == KeyFlow.Entry.READY) {
            if (announce()) {
                confirm(entry, tenant);
            }
        } else if (!workers.isRoutine() && (reserved || !placed)) {
            workers.retryStartIfDue();
            // A shutdown may have counted the task while it tried to enter.
            workers.backlogChanged();
        }
        if (result == KeyFlow.Entry.SHUT_DOWN) {
            throw rejectAsShutDown(entrance);
        }
        return result != KeyFlow.Entry.FULL;
    }

    private boolean fitsBehind(@Nullable TaskKey key) {
        return key == null || places.hasRoomBehind() || backlog.keys().isFree(key);
    }

    private void giveBack(Runnable entry, @Nullable Tenant tenant, boolean reserved) {
        if (tenant != null) {
            if (entry instanceof Job job) {
                job.withShare(null);
            }
            backlog.groups().uncount(tenant);
            places.announceRoom();
        }
        if (reserved) {
            places.release(true);
        }
    }

    private KeyFlow.Entry add(Runnable entry, @Nullable TaskKey key, @Nullable Tenant tenant, boolean placed) {
        if (!(entry instanceof Job job)) {
            store.add(entry);
            return KeyFlow.Entry.READY;
        }
        if ((key != null || tenant != null) && backlog.isWatched()) {
            job.stamp();
        }
        if (key != null) {
            return backlog.keys().enter(key, job.withShare(tenant), placed);
        } else if (!job.withShare(tenant).accept(backlog, placed)) {
            return KeyFlow.Entry.ENDED;
        } else if (tenant != null) {
            // Not by the job's own share, which a dropper may have cleared by now.
            backlog.groups().add(job);
        } else {
            ready.addAccepted(job);
        }
        return KeyFlow.Entry.READY;
    }

    /** Returns whether the entry that has just been added needs a second look. */
    private boolean announce() {
        workers.signal();
        return !workers.isRoutine();
    }

    /** Withdraws and rejects an entry if no worker may be left to take it. */
    private void confirm(Runnable entry, @Nullable Tenant tenant) {
        workers.retryStartIfDue();
        Throwable noWorker = workers.whyNoWorker();
        if (noWorker == null && !workers.isShutdown()) {
            workers.noteDelay();
            return;
        }
        boolean withdrawn = backlog.withdraw(entry, tenant);
        // Either way: while this thread was in the store, the last worker may have failed to find it empty.
        workers.backlogChanged();
        if (withdrawn) {
            throw reject(noWorker != null ? NO_WORKER : SHUT_DOWN, noWorker, tenant == null ? null : tenant.group());
        }
    }

    /** Waits until the task is accepted or, under {@code CALLER_RUNS}, its key and its group let the caller run it. */
    private void overflow(Runnable task, @Nullable TaskKey key, @Nullable GroupEntrance entrance) {
        Group group = entrance == null ? null : entrance.group();
        CallerSlots slots = policy == Policy.CALLER_RUNS ? new CallerSlots(backlog, key, group) : null;
        Object result = slots != null && slots.tryTake() ? slots : null;
        // Other threads ask it, so it needs a look of its own.
        BooleanSupplier fits = () -> workers.isShutdown()
                || (places.mayProceed()
                        && fitsBehind(key)
                        && (entrance == null || entrance.copy().isWorthTrying()))
                || (slots != null && slots.seemFree());
        boolean blocks = result == null;
        if (blocks && group != null) {
            group.auto().addBlocked(1);
        }
        try {
            if (blocks && workers.isSized()) {
                workers.noteBacklog();
            }
            result = result != null
                    ? result
                    : places.blocked(slots != null, backlog.timer())
                            .retry(
                                    () -> enqueue(task, key, entrance)
                                            ? task
                                            : slots != null && slots.tryTake() ? slots : null,
                                    fits,
                                    blockNanos);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw reject(atCapacity(entrance) + ", and the submitter was interrupted", e, group);
        } finally {
            if (blocks && group != null) {
                group.auto().addBlocked(-1);
            }
        }
        if (result == null) {
            throw rejectAtCapacity(" after " + Duration.ofNanos(blockNanos), entrance);
        }
        if (result instanceof CallerSlots taken) {
            taken.runAndFree(task);
        }
    }

    private String atCapacity(@Nullable GroupEntrance entrance) {
        String reason = entrance == null ? null : entrance.reason();
        return reason != null ? reason : "is at its capacity of " + places.limit() + " waiting tasks";
    }

    private RejectedExecutionException rejectAtCapacity(String detail, @Nullable GroupEntrance entrance) {
        Throwable noWorker = workers.whyNoWorker();
        String reason = noWorker != null ? NO_WORKER : atCapacity(entrance) + detail;
        return reject(reason, noWorker, entrance == null ? null : entrance.group());
    }

    private RejectedExecutionException rejectAsShutDown(@Nullable GroupEntrance entrance) {
        return reject(SHUT_DOWN, null, entrance == null ? null : entrance.group());
    }

    private RejectedExecutionException reject(String reason, @Nullable Throwable cause, @Nullable Group group) {
        backlog.countRejection();
        if (group != null) {
            group.countRejection();
        }
        return new RejectedExecutionException(
                "Task rejected: the executor of threads " + threadNamePrefix + "* " + reason, cause);
    }
}
