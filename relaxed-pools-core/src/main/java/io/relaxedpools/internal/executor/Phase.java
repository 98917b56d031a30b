package io.relaxedpools.internal.executor;

/** An executor's life, in order. Only the first two alternate. */
public enum Phase {
    RUNNING,
    /** Tasks are accepted but not started. */
    PAUSED,
    /** Tasks are refused; those accepted still run. */
    DRAINING,
    /** Tasks are refused, those waiting are handed back, and those running are interrupted. */
    STOPPING,
    TERMINATED;

    boolean startsTasks() {
        return this == RUNNING || this == DRAINING;
    }

    boolean isShutdown() {
        return this != RUNNING && this != PAUSED;
    }

    boolean isStopped() {
        return this == STOPPING || this == TERMINATED;
    }
}
