package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.Tally;

/** One store's barrier, and its counts of steals and failed CASes. None of them is touched on the fast path. */
final class Synchronization {
    private final ProcessBarrier barrier;
    private final Tally steals = new Tally(1);
    private final Tally failedCas = new Tally(1);

    /** Set for good, as each allocation that fails costs full collections. Plain: a thread that misses it tries one. */
    boolean lackedMemory;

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
