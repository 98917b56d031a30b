package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.task.Job;
import org.jspecify.annotations.Nullable;

/**
 * What a worker's task has submitted to executors that have a controller. The first child that was not done and the last
 * stand for all. The fields are plain: the worker writes them, and they matter once its thread has parked.
 */
final class Children {
    /** The number of the task that they are of. */
    private long parent = -1;

    private boolean atHome;
    private @Nullable Group group;

    /** Whether one has no future, so that its end is not known. */
    private boolean anyUnknown;

    private @Nullable Job first;
    private @Nullable Job last;

    /**
     * Takes the number of the running task, and its child.
     *
     * @param home whether it goes to the worker's own executor
     * @param own the worker's own group
     */
    void add(long task, Runnable entry, boolean home, @Nullable Group to, @Nullable Group own) {
        if (parent != task) {
            forget();
            parent = task;
        }
        atHome |= home;
        if (home && (group == null || !group.equals(own))) {
            group = to;
        }
        if (entry instanceof Job job && job.isStoppable()) {
            first = isPending(first) ? first : last;
            last = job;
        } else {
            anyUnknown = true;
        }
    }

    void forget() {
        parent = -1;
        atHome = false;
        group = null;
        anyUnknown = false;
        first = null;
        last = null;
    }

    boolean arePendingFor(long task) {
        return parent == task && (anyUnknown || isPending(first) || isPending(last));
    }

    private static boolean isPending(@Nullable Job job) {
        return job != null && !job.hasOutcome();
    }

    boolean isAnyAtHome() {
        return atHome;
    }

    /** Returns the worker's own group if one went to that, and otherwise the last. */
    @Nullable
    Group group() {
        return group;
    }
}
