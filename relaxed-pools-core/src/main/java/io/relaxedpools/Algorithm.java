package io.relaxedpools;

import io.relaxedpools.internal.cafe.CafeStore;
import io.relaxedpools.internal.kfifo.KFifo;
import io.relaxedpools.internal.msqueue.MsQueueStore;
import io.relaxedpools.internal.partition.PartitionedStore;
import io.relaxedpools.internal.salsa.SalsaStore;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.workstealing.WorkStealingStore;
import java.util.function.Function;

/**
 * How a pool keeps its items. All algorithms give the same guarantees; they differ in order and in speed.
 *
 * <p>Offer and poll are lock-free. The exception is {@link #CAFE}, whose offer is wait-free with probability 1, and
 * whose poll retries only while offers arrive.
 */
public enum Algorithm {
    /**
     * Consumers own whole chunks of items and steal chunks from each other. The fastest, and the default. Given one
     * consumer, each producer's items come out in order.
     */
    SALSA,
    /**
     * A list of trees, over whose nodes threads spread at random. An item is overtaken by fewer than 2^(height+1) − 1
     * others: see {@link PoolSpec#withTreeHeight}.
     */
    CAFE,
    /** A queue of segments of k slots. An item is overtaken by at most k − 1 others: see {@link PoolSpec#withK}. */
    K_FIFO,
    /** The Michael–Scott linked queue: strict FIFO order, for those who need it. */
    MS_QUEUE,
    /**
     * For tasks that submit tasks. Each worker of an executor runs those that it submitted newest first, and steals
     * other workers' oldest first. As a bare queue it promises no order.
     */
    WORK_STEALING;

    <E> Store<E> open(StoreSettings settings) {
        return switch (this) {
            case SALSA -> new SalsaStore<>(settings);
            case CAFE -> partitioned(settings, CafeStore::new);
            case K_FIFO -> partitioned(settings, KFifo::create);
            case MS_QUEUE -> partitioned(settings, MsQueueStore::new);
            case WORK_STEALING -> new WorkStealingStore<>(settings);
        };
    }

    private static <E> Store<E> partitioned(StoreSettings settings, Function<StoreSettings, Store<E>> factory) {
        return settings.partitions() == 1 ? factory.apply(settings) : new PartitionedStore<>(settings, factory);
    }
}
