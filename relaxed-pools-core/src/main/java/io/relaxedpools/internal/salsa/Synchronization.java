package io.relaxedpools.internal.salsa;

import java.util.concurrent.atomic.LongAdder;

/** One store's barrier, and its counts of steals and failed CASes. None of them is touched on the fast path. */
final class Synchronization {
    private final ProcessBarrier barrier;
    private final LongAdder steals = new LongAdder();
    private final LongAdder failedCas = new LongAdder();

    Synchronization(ProcessBarrier barrier) {
        this.barrier = barrier;
    }

    void fenceAllThreads() {
        barrier.fenceAllThreads();
    }

    boolean allowsFenceFree() {
        return barrier.breakEven() != ProcessBarrier.NEVER;
    }

    void countSteal() {
        steals.increment();
    }

    void countFailedCas() {
        failedCas.increment();
    }

    long steals() {
        return steals.sum();
    }

    long failedCas() {
        return failedCas.sum();
    }
}
