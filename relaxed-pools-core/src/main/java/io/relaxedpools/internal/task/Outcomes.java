package io.relaxedpools.internal.task;

import io.relaxedpools.internal.store.Tally;
import java.util.function.BooleanSupplier;

/** Counts the tasks that did not succeed. Workers count those that they have run. */
public final class Outcomes {
    private final Tally failed = new Tally(1);
    private final Tally failedInSpring = new Tally(1);
    private final Tally failedOnCallers = new Tally(1);
    private final Tally expired = new Tally(1);
    private final BooleanSupplier isCaller;

    /** Takes whether a controller needs to know that the current thread is a caller, running a task that found no room. */
    public Outcomes(BooleanSupplier isCaller) {
        this.isCaller = isCaller;
    }

    /** Takes whether it goes to a future or a handler of Spring's, which the executor's own count leaves out. */
    public void countFailure(boolean inSpring) {
        (inSpring ? failedInSpring : failed).increment();
        if (isCaller.getAsBoolean()) {
            failedOnCallers.increment();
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

    /** Returns the failures that are also counted as completed. */
    public long failedOnWorkers() {
        return failed() - failedOnCallers.sum();
    }

    /** Returns how many timed out without having begun. */
    public long expired() {
        return expired.sum();
    }
}
