package io.relaxedpools.internal.worker;

/** What the workers tell whoever checks on them from time to time. */
public interface Supervision {
    /** Returns whether {@link #tasksWait} has to be called even if no worker can start on demand. */
    boolean wantsToHearOfBacklog();

    /** Takes whether they could use more workers than start on demand. */
    void tasksWait(boolean wanting);

    /** A task may have to wait. */
    void noteDelay();

    /** This and the next two are only for an executor that has a controller. */
    void noteRefusal();

    /** Tasks wait for something else than a worker. */
    void noteBacklog();

    /** A task has failed at a size that a controller has raised. */
    void noteFailure();

    /** A start has failed, or may. */
    void watchStarts();

    void workerBecameActive();

    void terminated();
}
