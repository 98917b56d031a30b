package io.relaxedpools.internal.executor;

import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;

/** Counts the tasks that have thrown. */
public final class Failures {
    private final LongAdder seen = new LongAdder();
    private final LongAdder unseen = new LongAdder();
    private final LongAdder onCallers = new LongAdder();

    /** Whether a controller needs to know that the current thread is a caller, running a task that found no room. */
    private final BooleanSupplier isCaller;

    Failures(BooleanSupplier isCaller) {
        this.isCaller = isCaller;
    }

    void count() {
        add(seen);
    }

    /** Counts one that the executor cannot see, as it goes to a future or a handler of Spring's. */
    public void countUnseen() {
        add(unseen);
    }

    private void add(LongAdder kind) {
        kind.increment();
        if (isCaller.getAsBoolean()) {
            onCallers.increment();
        }
    }

    long seen() {
        return seen.sum();
    }

    public long all() {
        return seen.sum() + unseen.sum();
    }

    /** Returns those that are also counted as completed. */
    public long onWorkers() {
        return all() - onCallers.sum();
    }
}
