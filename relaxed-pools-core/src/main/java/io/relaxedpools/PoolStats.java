package io.relaxedpools;

/**
 * A live view of a pool's counters: each call reads the present value, exactly at rest and as an estimate while the
 * pool is in use. Not meant to be implemented by users; later releases may add methods.
 */
public interface PoolStats {

    /** Returns how many items wait. */
    long size();

    /** Returns how many times a consumer took work that belonged to another: a chunk in SALSA, otherwise an item. */
    long steals();

    /** Returns how many compare-and-set operations lost a race. */
    long failedCas();

    /** Returns the k in use if the algorithm is k-FIFO, otherwise 0. */
    int k();

    /** Returns how consumers guard their takes against thieves. */
    FenceMode fenceMode();

    /** The two forms of SALSA's fast path. Other algorithms are always {@link #FULL}. */
    enum FenceMode {
        /** Every take includes a full fence. */
        FULL,
        /** Busy consumers take without a fence, and a thief calls Linux's {@code membarrier} on their behalf. */
        MEMBARRIER
    }
}
