package io.relaxedpools;

import io.relaxedpools.internal.Capacity;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.wait.WaitQueue;
import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The {@code BlockingQueue} view of any store.
 *
 * <p>Not final, so that a container can proxy it.
 *
 * @param <E> the type of the items
 */
class StorePool<E> extends AbstractQueue<E> implements RelaxedPool<E> {
    private final Store<E> store;
    private final Capacity capacity;
    private final boolean bounded;
    private final WaitQueue consumers;
    private final WaitQueue producers;
    private final PoolStats stats;

    StorePool(Store<E> store, int limit) {
        this.store = store;
        this.capacity = Capacity.of(limit);
        this.bounded = capacity.isBounded();
        this.consumers = new WaitQueue(() -> !store.isEmpty());
        this.producers = new WaitQueue(capacity::hasRoom);
        this.stats = new StoreStats(store);
    }

    @Override
    public boolean offer(E item) {
        checkItem(item);
        return offer(item, false);
    }

    private boolean offer(E item, boolean mayPause) {
        if (!bounded) {
            store.add(item);
        } else if (capacity.tryReserve(0, mayPause)) {
            addReserved(item);
        } else {
            return false;
        }
        consumers.signal();
        return true;
    }

    private void addReserved(E item) {
        try {
            store.add(item);
        } catch (RuntimeException | Error e) {
            freePlaces(1);
            throw e;
        }
    }

    /** One signal is enough: each woken producer wakes the next while there is room. */
    private void freePlaces(long count) {
        if (bounded && count > 0) {
            capacity.free(count);
            producers.signal();
        }
    }

    @Override
    public void put(E item) throws InterruptedException {
        offer(item, Parking.FOREVER, TimeUnit.NANOSECONDS);
    }

    @Override
    public boolean offer(E item, long timeout, TimeUnit unit) throws InterruptedException {
        checkItem(item);
        long nanos = unit.toNanos(timeout);
        checkInterrupt();
        if (offer(item, nanos > 0)) {
            return true;
        }
        return nanos > 0 && producers.retry(() -> offer(item) ? item : null, nanos) != null;
    }

    @Override
    public @Nullable E poll() {
        if (bounded) {
            producers.prepareToSignal();
        }
        E item = store.poll();
        if (item != null) {
            freePlaces(1);
        }
        return item;
    }

    @Override
    public E take() throws InterruptedException {
        return Objects.requireNonNull(poll(Parking.FOREVER, TimeUnit.NANOSECONDS));
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        long nanos = unit.toNanos(timeout);
        checkInterrupt();
        E item = poll();
        return item != null || nanos <= 0 ? item : consumers.retry(this::poll, nanos);
    }

    private static void checkItem(Object item) {
        Objects.requireNonNull(item, "a pool does not take null items");
    }

    private static void checkInterrupt() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }

    @Override
    public @Nullable E peek() {
        // A walk can miss items that come and go around it, so only the store's own answer proves emptiness.
        E item;
        do {
            item = store.cursor().next();
        } while (item == null && !store.isEmpty());
        return item;
    }

    @Override
    public int drainTo(Collection<? super E> target) {
        return drainTo(target, Integer.MAX_VALUE);
    }

    @Override
    @SuppressWarnings("UndefinedEquals")
    public int drainTo(Collection<? super E> target, int max) {
        if (Objects.requireNonNull(target, "target") == this) {
            throw new IllegalArgumentException("a pool cannot be drained into itself");
        }
        int most = max <= 0 ? 0 : countUpTo(max);
        int moved = 0;
        try {
            while (moved < most && moveOne(target)) {
                moved++;
            }
        } finally {
            // Only now, so that blocked producers do not refill the pool with items that overtake the older ones.
            freePlaces(moved);
        }
        return moved;
    }

    /**
     * Returns how many items wait, up to {@code max}, in no more steps than it takes to poll that many. The answer is
     * at least 1, since a count can miss items that come and go, and only a poll proves emptiness.
     */
    private int countUpTo(int max) {
        long count = bounded ? capacity.used() : store.countUpTo(max);
        return (int) Math.max(1, Math.min(count, max));
    }

    /** Leaves the item's place in use. An item that the target refuses goes back in, to that place. */
    private boolean moveOne(Collection<? super E> target) {
        E item = store.poll(); // linearization point for this item
        if (item == null) {
            return false;
        }
        try {
            target.add(item);
        } catch (Throwable e) {
            addReserved(item);
            consumers.signal();
            throw e;
        }
        return true;
    }

    /**
     * Walks and does not poll, since a poll could take a newer item and leave an older one, and would make the caller a
     * second consumer. No place is freed meanwhile, so producers cannot keep a bounded pool's caller here.
     */
    @Override
    public void clear() {
        long removed = 0;
        try {
            Cursor<E> cursor = store.cursor();
            while (cursor.next() != null) {
                removed += cursor.remove() ? 1 : 0;
            }
        } finally {
            freePlaces(removed);
        }
    }

    @Override
    public boolean remove(@Nullable Object item) {
        boolean removed = item != null && store.removeFirst(item::equals);
        if (removed) {
            freePlaces(1);
        }
        return removed;
    }

    @Override
    public boolean removeIf(Predicate<? super E> filter) {
        Objects.requireNonNull(filter, "filter");
        boolean changed = false;
        Cursor<E> cursor = store.cursor();
        for (E item = cursor.next(); item != null; item = cursor.next()) {
            changed |= filter.test(item) && removeAt(cursor);
        }
        return changed;
    }

    private boolean removeAt(Cursor<E> cursor) {
        boolean removed = cursor.remove();
        if (removed) {
            freePlaces(1);
        }
        return removed;
    }

    @Override
    public boolean removeAll(Collection<?> items) {
        return removeIf(items::contains);
    }

    @Override
    public boolean retainAll(Collection<?> items) {
        Objects.requireNonNull(items, "items");
        return removeIf(item -> !items.contains(item));
    }

    @Override
    public boolean isEmpty() {
        return store.isEmpty();
    }

    @Override
    public int size() {
        return (int) Math.min(store.size(), capacity.limit());
    }

    @Override
    public int remainingCapacity() {
        return bounded ? (int) Math.max(0, capacity.limit() - capacity.used()) : Integer.MAX_VALUE;
    }

    @Override
    public Iterator<E> iterator() {
        return new Walk();
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.CONCURRENT | Spliterator.NONNULL);
    }

    @Override
    public PoolStats stats() {
        return stats;
    }

    /** From a copy, since producers could keep ahead of a walk that stops to format each item. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ", "[", "]");
        for (Object item : toArray()) {
            text.add(item == this ? "(this Collection)" : item.toString());
        }
        return text.toString();
    }

    private final class Walk implements Iterator<E> {
        private final Cursor<E> cursor = store.cursor();
        /** Whether the cursor has moved on from {@link #last}, to {@link #ahead}. */
        private boolean lookedAhead;

        private @Nullable E ahead;
        private @Nullable E last;
        /** How many items this iterator has returned and not removed. */
        private long passed;

        @Override
        public boolean hasNext() {
            if (!lookedAhead) {
                ahead = cursor.next();
                lookedAhead = true;
            }
            return ahead != null;
        }

        @Override
        public E next() {
            E item = hasNext() ? ahead : null;
            if (item == null) {
                throw new NoSuchElementException();
            }
            lookedAhead = false;
            ahead = null;
            last = item;
            passed++;
            return item;
        }

        @Override
        public void remove() {
            E item = last;
            if (item == null) {
                throw new IllegalStateException("remove() must follow next()");
            }
            last = null;
            passed--;
            if (!lookedAhead) {
                removeAt(cursor);
            } else if (!removeAtIndex(passed, item) && store.removeFirst(other -> other == item)) {
                // The items have shifted, so this took the oldest addition of the same object.
                freePlaces(1);
            }
        }

        /** Finds an addition again that the cursor has left, if it is still as far from the start. */
        private boolean removeAtIndex(long index, E item) {
            Cursor<E> again = store.cursor();
            E found = again.next();
            for (long i = 0; i < index && found != null; i++) {
                found = again.next();
            }
            return found == item && removeAt(again);
        }
    }
}
