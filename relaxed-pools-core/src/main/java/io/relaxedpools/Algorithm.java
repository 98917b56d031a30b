package io.relaxedpools;

import io.relaxedpools.internal.msqueue.MsQueueStore;
import io.relaxedpools.internal.salsa.SalsaStore;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;

/** How a pool keeps its items. All algorithms give the same guarantees; they differ in order and in speed. */
public enum Algorithm {
    /**
     * Consumers own whole chunks of items and steal chunks from each other. The fastest, and the default. Given one
     * consumer, each producer's items come out in order.
     */
    SALSA,
    /** The Michael–Scott linked queue: strict FIFO order, for those who need it. */
    MS_QUEUE;

    <E> Store<E> open(StoreSettings settings) {
        return switch (this) {
            case SALSA -> new SalsaStore<>(settings);
            case MS_QUEUE -> new MsQueueStore<>(settings);
        };
    }
}
