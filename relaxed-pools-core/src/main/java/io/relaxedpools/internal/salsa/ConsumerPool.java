package io.relaxedpools.internal.salsa;

/** The paper's SCPool as other threads see it: an identity and a NUMA node. Its chunks are those whose {@link Claim} names it. */
final class ConsumerPool {
    final int node;

    ConsumerPool(int node) {
        this.node = node;
    }
}
