package io.relaxedpools.internal.worker;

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

    public boolean startsTasks() {
        return this == RUNNING || this == DRAINING;
    }

    public boolean isShutdown() {
        return this != RUNNING && this != PAUSED;
    }

    public boolean isStopped() {
        return this == STOPPING || this == TERMINATED;
    }
}
