package io.relaxedpools.internal.kfifo;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import org.jspecify.annotations.Nullable;

/**
 * The lock-free k-FIFO queue of Kirsch, Lippautz and Payer, "Fast and Scalable k-FIFO Queues" (2012). Slots form
 * segments of k. Producers fill any slot of the tail segment and consumers empty any slot of the head segment, so
 * several of each succeed at once. The unbounded form is a {@link Chain} of segments, the bounded form a {@link Ring}.
 *
 * <p>Invariants:
 *
 * <ol>
 *   <li>A slot goes from empty to an item to taken, or straight to taken, and never back.
 *   <li>No slot is filled while an earlier segment has an empty one.
 *   <li>No poll takes an item while an earlier segment has a slot that is not taken.
 * </ol>
 *
 * So only the k - 1 other items of its segment can overtake an item, and k = 1 is strict FIFO.
 *
 * <p>Departures from the paper:
 *
 * <ul>
 *   <li>Slots are used once, since Java has no CAS over a pointer and a counter and one object may be added twice. The
 *       head then never passes an empty slot, so an insertion needs no {@code committed} step, and a consumer need not
 *       push the tail away. The ring reuses its cells but puts fresh slots into them on each lap.
 *   <li>Segments are allocated and linked a {@link Block} at a time. Within a block, head and tail are mere {@link
 *       Hints} and move without a CAS, which leaves one CAS an operation even at k = 1.
 *   <li>A segment is split into about as many lanes as there are CPUs, each filled in order, so a search costs a step a
 *       lane instead of a step a slot.
 *   <li>An add never fails, because capacity is enforced above and can be raised. A ring that answers "full" is closed
 *       and a larger one is chained behind it.
 *   <li>The {@link Controller} of k has no thread of its own.
 * </ul>
 *
 * @param <E> the type of the items
 */
public final class KFifo<E> implements Store<E> {
    private final Shared shared;
    private final Chain chain;

    KFifo(Shared shared, int capacity) {
        this.shared = shared;
        Block first = Block.first(shared);
        chain = new Chain(capacity == StoreSettings.UNBOUNDED ? first : Ring.holding(capacity, first, shared.layout));
    }

    /** Creates the bounded form if the settings have a capacity, and otherwise the unbounded one. */
    public static <E> Store<E> create(StoreSettings settings) {
        Shared shared = new Shared(
                Layout.STANDARD, settings.k(), settings.adaptiveK(), settings.policy(), settings.partitions());
        return new KFifo<>(shared, settings.capacity());
    }

    @Override
    public void add(E item) {
        shared.producers.beforeRead();
        chain.add(item);
    }

    @Override
    @SuppressWarnings("unchecked")
    public @Nullable E poll() {
        shared.consumers.beforeRead();
        Object item = chain.first(true);
        if (item == null) {
            shared.consumers.skipCas();
        }
        return (E) item;
    }

    @Override
    public boolean isEmpty() {
        return chain.first(false) == null;
    }

    /** Reads the slots of the first and the last block, and one field of each block between. */
    @Override
    public long size() {
        BlockWalk walk = new BlockWalk(chain);
        long size = 0;
        Block block = walk.next();
        for (boolean first = true; block != null; first = false) {
            Block following = walk.next();
            size += first || following == null ? block.countItems() : block.slotsWithoutHoles();
            block = following;
        }
        return size;
    }

    @Override
    public Cursor<E> cursor() {
        return new ItemCursor<>(new BlockWalk(chain));
    }

    @Override
    public long failedCas() {
        return shared.failedCas();
    }

    @Override
    public int k() {
        return shared.reviseK();
    }

    /** Stops the controller. An item whose add starts after this returns is overtaken by at most {@code k - 1}. */
    @Override
    public void setK(int k) {
        shared.controller.fix(k);
    }

    @Override
    public void adaptK() {
        shared.adaptK();
    }
}
