package io.relaxedpools.internal.task;

import io.relaxedpools.internal.store.Tally;
import java.util.function.BooleanSupplier;

/** Counts the tasks that did not succeed. Workers count those that they have run. */
public final class Outcomes {
    private final Tally failed = new Tally(1);
    private final Tally failedInSpring = new Tally(1);
    private final Tally failedOnWorkers = new Tally(1);
    private final Tally expired = new Tally(1);
    private final BooleanSupplier noteOnWorker;

    /** Takes what tells a controller of a failure, and returns false if there is none or the thread is no worker. */
    public Outcomes(BooleanSupplier noteOnWorker) {
        this.noteOnWorker = noteOnWorker;
    }

    /** Takes whether it goes to a future or a handler of Spring's, which the executor's own count leaves out. */
    public void countFailure(boolean inSpring) {
        (inSpring ? failedInSpring : failed).increment();
        if (noteOnWorker.getAsBoolean()) {
            failedOnWorkers.increment();
        }
    }

    void countExpiry() {
        expired.increment();
    }

    public long failedOutsideSpring() {
        return failed.sum();
    }

    public long failed() {
        return failed.sum() + failedInSpring.sum();
    }

    /** Returns the failures that are also counted as completed, while there is a controller. */
    public long failedOnWorkers() {
        return failedOnWorkers.sum();
    }

    /** Returns how many timed out without having begun. */
    public long expired() {
        return expired.sum();
    }
}
