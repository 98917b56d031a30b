package io.relaxedpools;

import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.store.Store;
import java.util.concurrent.BlockingQueue;

/**
 * A complete {@link BlockingQueue} that keeps only the order which its {@link Algorithm} promises.
 *
 * <p>Any thread may use it without registering. Each item comes out exactly once, {@code poll} returns null only if the
 * pool was empty at some instant of the call, and the capacity is exact. Null items are refused.
 *
 * <p>{@code peek} returns some waiting item, not always the one that {@code poll} would take. Iterators are weakly
 * consistent. {@code size} is exact at rest but may have to count, so prefer {@code isEmpty} on a hot path. {@code
 * remove(Object)} searches the whole pool, and never wins the same item as a {@code poll}.
 *
 * <p>Not meant to be implemented by users; later releases may add methods.
 *
 * @param <E> the type of the items
 */
public interface RelaxedPool<E> extends BlockingQueue<E> {

    /** Creates an empty pool. */
    static <E> RelaxedPool<E> create(PoolSpec spec) {
        Store<E> store = spec.open(Placement.of(Affinity.NONE));
        return spec.capacity() == 0
                ? new HandOffPool<>(new StoreStats(store))
                : new StorePool<>(store, spec.capacity());
    }

    /** Returns a live view of the pool's counters. */
    PoolStats stats();
}
