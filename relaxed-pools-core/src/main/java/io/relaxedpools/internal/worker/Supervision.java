package io.relaxedpools.internal.worker;

/** What the workers tell whoever checks on them from time to time. */
public interface Supervision {
    /** Returns whether {@link #tasksWait} has to be called even if no worker can start on demand. */
    boolean wantsToHearOfBacklog();

    /** Takes whether they could use more workers than start on demand. */
    void tasksWait(boolean wanting);

    void noteRefusal();

    /** A start has failed, or may. */
    void watchStarts();

    void workerBecameActive();

    void terminated();
}
