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
 * <p>It answers every call as a {@link java.util.concurrent.LinkedBlockingQueue} does, apart from the order and these
 * differences, most of which come from having no lock:
 *
 * <ul>
 *   <li>{@code peek} returns some waiting item, not always the one that {@code poll} would take.
 *   <li>{@code size} is exact at rest but may have to count, so prefer {@code isEmpty} on a hot path. {@code
 *       remainingCapacity} is always {@link Integer#MAX_VALUE} if there is no capacity.
 *   <li>{@code drainTo} moves at most as many items as it finds at its start. Where the order is relaxed, one that is
 *       added meanwhile may come in place of an older one. If the target throws, the item that it refused goes back in
 *       as the newest.
 *   <li>{@code clear}, {@code contains}, {@code remove(Object)}, {@code toArray} and {@code toString} are not atomic.
 *       Like iterators, streams and {@code removeIf}, they are weakly consistent: they meet each item that stays for
 *       the whole call, may meet later ones, and may go on for as long as producers keep ahead of them. No removal
 *       wins the same item as a {@code poll}.
 *   <li>If the test in {@code removeIf}, {@code removeAll} or {@code retainAll} throws, the items that it has already
 *       chosen are gone.
 *   <li>An iterator's {@code remove} searches the pool if {@code hasNext} was called since {@code next}. If the pool has
 *       changed by other means, it may then remove another addition of the very same object.
 *   <li>Spliterators do not report {@code ORDERED}, and a pool is not serializable.
 * </ul>
 *
 * <p>At capacity 0 it is a fair {@link java.util.concurrent.SynchronousQueue}, and answers as that does.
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
