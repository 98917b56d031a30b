package io.relaxedpools.executor;

import io.relaxedpools.PoolStats;
import java.util.List;

/**
 * A live view of an executor's counters, and of the pool in which its tasks wait. Not meant to be implemented by users;
 * later releases may add methods.
 */
public interface ExecutorStats extends PoolStats {

    /** Returns how many tasks the workers have finished, failed ones included. */
    long completed();

    /** Returns how many tasks threw, whether to their worker or into a future from {@code submit}. */
    long failed();

    /** Returns how many submissions were answered with an exception. */
    long rejected();

    /** Returns how many tasks have ever been reported as stuck. */
    long stuck();

    /** Returns how many of those are still running. */
    int stuckNow();

    /** Returns how many workers are running a task or fetching their next one. */
    int activeWorkers();

    /** Returns how many workers exist. */
    int liveWorkers();

    /** Returns how many more tasks may wait; {@link Integer#MAX_VALUE} if there is no limit. */
    int remainingCapacity();

    /** Returns the workers that exist now. */
    List<WorkerStats> workers();

    /** A live view of one worker. */
    interface WorkerStats {

        /** Returns the name of the worker's thread. */
        String name();

        /** Returns how many tasks the worker has finished. */
        long completed();

        /** Returns whether the worker is running a task or fetching its next one. */
        boolean isActive();
    }
}
