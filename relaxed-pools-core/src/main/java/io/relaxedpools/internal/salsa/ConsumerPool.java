package io.relaxedpools.internal.salsa;

/**
 * The paper's SCPool as other threads see it: a NUMA node and a count of spare chunks. Its chunks are those whose {@link
 * Claim} names it.
 */
final class ConsumerPool {
    /** Bounds how many chunks go to a consumer that was fast once and has stopped. */
    private static final int MAX_SPARES = 4;

    final int node;
    /** It only steers producers, so an update that is lost in a race does no harm. */
    private volatile int spares = 1;

    ConsumerPool(int node) {
        this.node = node;
    }

    boolean hasSpare() {
        return spares > 0;
    }

    void useSpare() {
        addSpares(-1);
    }

    /** Credits the consumer that finished a chunk (line 101). */
    void returnSpare() {
        addSpares(1);
    }

    private void addSpares(int change) {
        int before = spares;
        spares = Math.max(0, Math.min(MAX_SPARES, before + change));
    }
}
