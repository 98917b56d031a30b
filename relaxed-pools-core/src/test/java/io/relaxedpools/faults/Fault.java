package io.relaxedpools.faults;

/** What a {@link Rig} does to an executor under load. */
enum Fault {
    RESIZE,
    PAUSE,
    SET_CAPACITY,
    SET_K,
    /** Tasks that keep their worker until every other task has run. */
    BLOCKED_TASKS,
    /** Tasks that interrupt themselves and throw an error. */
    FAILING_TASKS,
    FAILING_THREAD_STARTS,
    ONE_SHOT_SUBMITTERS,
    /** A submitter or worker stopped for a moment wherever it is; see {@link Threads#CAN_FREEZE}. */
    FROZEN_THREADS
}
