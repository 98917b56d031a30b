package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.AutoLimit;
import io.relaxedpools.internal.flow.Group;
import org.jspecify.annotations.Nullable;

/** The workers, as far as the backlog has to know of them. */
public interface Workers extends AutoLimit.Bounds {
    /** Returns whether tasks are accepted and started, and nothing needs a second look. One volatile read. */
    boolean isRoutine();

    boolean isShutdown();

    /** Returns whether the waiting tasks are being handed back. */
    boolean isStopped();

    /** Returns whether it is neither paused nor stopped. */
    boolean startsTasks();

    /** Call after adding a task that could start. */
    void signal();

    /** The backlog has changed without a worker, which may be all that a shutdown was waiting for. */
    void backlogChanged();

    /** Returns how many are running a task or fetching one. */
    int active();

    /** Returns how many have a task in hand. It walks them. */
    int busy();

    /**
     * Returns how many exist, starting ones included, or on virtual threads may exist. In a pause no idle one will take a
     * task, so only busy ones.
     */
    int available();

    /** Returns how many would be available if the executor grew as far as it can now. */
    int attainable();

    /** Returns how many there may be. */
    int limit();

    /** Starts a worker if there are fewer than the limit. */
    boolean grow();

    /** A task that finds no room is demand for workers, although it does not wait in the backlog. */
    void noteRefusal();

    /** Returns whether the executor or a group may have a controller. The next two are only called if so. One volatile read. */
    boolean isSized();

    /** The current thread submits a task. The group is null if the executor has none. */
    void noteSubmission(Runnable entry, @Nullable Group group);

    /** Tasks wait for a key or a limit, which no signal tells. */
    void noteBacklog();

    /** A task has come outside the routine, and may wait although a worker is idle. */
    void noteDelay();

    /** A group has got a controller. */
    void noteAutoGroup();

    /** Tries again after a failed start: at once if no worker is left, and otherwise if it is time. */
    void retryStartIfDue();

    /** Returns null if there is a worker, or may be one. */
    @Nullable
    Throwable whyNoWorker();
}
