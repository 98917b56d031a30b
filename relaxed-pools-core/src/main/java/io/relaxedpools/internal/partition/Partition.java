package io.relaxedpools.internal.partition;

import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.Store;
import java.util.concurrent.atomic.AtomicInteger;

/** One store of a {@link PartitionedStore}, with a count of the adds that have begun and ended on it. */
final class Partition<E> {
    final Store<E> store;

    /** The NUMA node that it belongs to. */
    final int node;

    /** How many attached consumers call it their own. */
    final AtomicInteger consumers = new AtomicInteger();

    /** Twice the adds that went alone, less one while such an add is under way. It saves them an atomic operation. */
    private final PaddedLong alone = PaddedLong.of(0);

    private final PaddedLong othersBegun = PaddedLong.of(0);
    private final PaddedLong othersEnded = PaddedLong.of(0);

    Partition(Store<E> store, int node) {
        this.store = store;
        this.node = node;
    }

    void add(E item) {
        long turn = alone.get();
        boolean isAlone = turn % 2 == 0 && alone.compareAndSet(turn, turn + 1);
        if (!isAlone) {
            othersBegun.addAndGet(1);
        }
        try {
            store.add(item);
        } finally {
            if (isAlone) {
                // Release suffices: whoever sees the end sees the item, and seeing it late only costs one more pass.
                alone.setRelease(turn + 2);
            } else {
                othersEnded.addAndGet(1);
            }
        }
    }

    long addsBegun() {
        return (alone.get() + 1) / 2 + othersBegun.get();
    }

    long addsEnded() {
        return alone.get() / 2 + othersEnded.get();
    }
}
