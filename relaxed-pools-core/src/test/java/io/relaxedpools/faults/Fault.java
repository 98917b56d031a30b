package io.relaxedpools.faults;

/** What a {@link Rig} does to an executor under load. */
enum Fault {
    RESIZE,
    PAUSE,
    SET_CAPACITY,
    SET_K,
    /** New weights, rates and capacities for the groups, if the executor has any. */
    SET_GROUPS,
    /** Tasks that keep their worker until every other task has run, some of them on a key of their own. */
    BLOCKED_TASKS,
    /** Tasks that interrupt themselves and throw an error. */
    FAILING_TASKS,
    /** Tasks that take a moment, so that their key's other tasks pile up behind them. */
    SLOW_KEYS,
    /** Futures that are cancelled, with or without an interrupt, as they wait, run or end. */
    CANCELLED_TASKS,
    /** Tasks whose time runs out, or that are cancelled, as they wait, run or end. */
    TIMED_TASKS,
    FAILING_THREAD_STARTS,
    ONE_SHOT_SUBMITTERS,
    /**
     * A submitter or worker stopped for a moment wherever it is; see {@link Threads#CAN_FREEZE}. One that is creating
     * or dropping a key's queue holds up other keys, so progress is required only after the thaw.
     */
    FROZEN_THREADS
}
