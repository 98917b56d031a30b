package io.relaxedpools;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * A bounded first-in, first-out queue between one producer thread and one consumer thread. {@link #offer}, {@link
 * #poll}, {@link #peek} and {@link #size} are wait-free and allocate nothing. Null items are refused.
 *
 * <p>Only the producer may add items. Only the consumer may peek or remove items, by any method, an iterator's
 * included. A role can pass to another thread through anything that establishes happens-before. <b>Nothing checks
 * this:</b> two threads in one role lose or repeat items. Any thread may ask for the size or iterate.
 *
 * <p>An offer is not a full fence. To wake a sleeping consumer, put one between the offer and the look at its flag.
 *
 * <p>What the producer did before it added an item happens before what the consumer does after it gets the item. The
 * queue allocates all its slots at once, as many as the capacity rounded up to a power of two, and keeps no
 * reference to an item that has left.
 *
 * @param <E> the type of the items
 */
@NullMarked
public final class SpscQueue<E> extends AbstractQueue<E> {
    /*
     * Lamport's ring ("Specifying Concurrent Program Modules", 1983), with 64-bit positions that only grow.
     *
     * The items are at positions head to tail - 1, and all other slots are null. Only the producer writes the tail and
     * only the consumer the head, so each reads its own with a plain read. The producer owns the slots from the tail
     * to head + capacity - 1, the consumer owns the others.
     *
     * Two departures keep each side off the other's cache lines. The consumer learns of an item from its slot, so it
     * can be one position ahead of the tail for a moment. The producer learns of room from a cleared slot, a stretch
     * at a time, and reads the head only when the queue is nearly full.
     *
     * Removal from the middle moves the older items up and advances the head, so it frees room at once and touches only
     * slots that the consumer owns.
     */

    private static final int MAX_CAPACITY = 1 << 30;
    private static final int MAX_STRETCH = 4096;
    private static final long REMOVAL_WAIT_NANOS = 50_000;

    /** Unused slots at each end, which keep the others 128 bytes from the array's length and from other objects. */
    private static final int MARGIN = 32;

    private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", long.class);
    private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", long.class);

    private final int capacity;
    private final int mask;
    private final @Nullable Object[] slots;

    // HotSpot keeps the longs of a class in order, so the unused ones put 128 bytes around each side's fields.
    @SuppressWarnings("unused")
    private long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15;

    private long head;

    /** Twice the number of items removed from the middle, plus one during such a removal. */
    private volatile long moves;

    @SuppressWarnings("unused")
    private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14, q15;

    private long tail;

    /** The producer's own note of a position before which there is room. */
    private long limit;

    @SuppressWarnings("unused")
    private long r00, r01, r02, r03, r04, r05, r06, r07, r08, r09, r10, r11, r12, r13, r14, r15;

    /**
     * Creates an empty queue.
     *
     * @param capacity exactly how many items it holds, from 1 to 2<sup>30</sup>
     * @throws IllegalArgumentException if the capacity is out of range
     */
    public SpscQueue(int capacity) {
        this(capacity, 0);
    }

    SpscQueue(int capacity, long origin) {
        if (capacity < 1 || capacity > MAX_CAPACITY) {
            throw new IllegalArgumentException("capacity must be from 1 to " + MAX_CAPACITY + ", but is " + capacity);
        }
        this.capacity = capacity;
        mask = Integer.highestOneBit(2 * capacity - 1) - 1;
        slots = new Object[mask + 1 + 2 * MARGIN];
        head = origin;
        tail = origin;
        limit = origin;
    }

    /**
     * Returns how many items the queue holds when it is full.
     *
     * @return the capacity that it was created with
     */
    public int capacity() {
        return capacity;
    }

    /**
     * Adds an item unless the queue is full. For the producer only.
     *
     * @param item the item to add
     * @return whether it was added
     * @throws NullPointerException if the item is null
     */
    @Override
    public boolean offer(E item) {
        Objects.requireNonNull(item, "item must not be null");
        long position = tail;
        if (position >= limit && !findRoom(position)) {
            return false;
        }
        // Linearization point. Release publishes the item's fields to the consumer's acquire of this slot.
        SLOTS.setRelease(slots, indexOf(position), item);
        // Release: whoever sees the new tail sees the slot.
        TAIL.setRelease(this, position + 1);
        return true;
    }

    private boolean findRoom(long position) {
        // A poll clears a slot when the head has reached it, though not yet passed it. A removal of several items
        // clears ahead of the head, and iterators learn of that from moves.
        long ahead = position + Math.min(capacity / 4, MAX_STRETCH);
        if (ahead > position && itemAt(ahead - capacity) == null) {
            limit = ahead;
        } else if (itemAt(position - capacity) == null) {
            limit = acquireHead() + capacity;
        }
        return position < limit; // The last read is the linearization point of a refused offer.
    }

    /**
     * Takes the oldest item. For the consumer only.
     *
     * @return the item, or null if the queue is empty
     */
    @Override
    @SuppressWarnings("unchecked")
    public @Nullable E poll() {
        Object[] ring = slots;
        long position = head;
        int index = indexOf(position);
        // Acquire pairs with the release in offer. Linearization point if the slot is null.
        Object item = SLOTS.getAcquire(ring, index);
        if (item != null) {
            // Release: a producer that sees it is ordered after all earlier clears and moves of the head.
            SLOTS.setRelease(ring, index, (Object) null);
            // Linearization point. Release: whoever sees the new head sees the slot cleared.
            HEAD.setRelease(this, position + 1);
        }
        return (E) item;
    }

    /**
     * Returns the oldest item without taking it. For the consumer only.
     *
     * @return the item, or null if the queue is empty
     */
    @Override
    public @Nullable E peek() {
        return itemAt(head);
    }

    /**
     * Returns the number of items. It is exact for the producer and the consumer; for another thread it is an estimate
     * from 0 to the capacity while they work.
     *
     * @return the number of items
     */
    @Override
    public int size() {
        long first = acquireHead();
        long count = acquireTail() - first;
        if (count <= 0) {
            return itemAt(first) == null ? 0 : 1; // An offer fills its slot before it moves the tail.
        }
        return (int) Math.min(count, capacity);
    }

    /**
     * Removes the oldest item that equals the given one, in time proportional to its place in the queue. For the
     * consumer only.
     *
     * @param item the item to look for
     * @return whether there was one
     */
    @Override
    public boolean remove(@Nullable Object item) {
        return item != null && removeMatches(item::equals, 1);
    }

    /**
     * Removes all items that match, in one pass. If the filter throws, none is removed. For the consumer only.
     *
     * @param filter which items to remove
     * @return whether there were any
     * @throws ConcurrentModificationException if the filter itself removes items
     */
    @Override
    public boolean removeIf(Predicate<? super E> filter) {
        return removeMatches(Objects.requireNonNull(filter, "filter must not be null"), capacity);
    }

    /**
     * Removes all items that are in the given collection. For the consumer only.
     *
     * @param items the items to remove
     * @return whether there were any
     */
    @Override
    public boolean removeAll(Collection<?> items) {
        return removeIf(items::contains);
    }

    /**
     * Removes all items that are not in the given collection. For the consumer only.
     *
     * @param items the items to keep
     * @return whether there were any others
     */
    @Override
    public boolean retainAll(Collection<?> items) {
        return removeIf(Predicate.not(items::contains));
    }

    /** Removes the items that are in the queue now, and leaves later ones. For the consumer only. */
    @Override
    public void clear() {
        for (int left = size(); left > 0; left--) {
            poll();
        }
    }

    /**
     * Returns a weakly consistent iterator over a copy of the queue, oldest item first. Making the copy waits for a
     * removal from the middle that is under way. Only the consumer may call the iterator's {@code remove}.
     *
     * @return the iterator
     */
    @Override
    public Iterator<E> iterator() {
        while (true) {
            long movesBefore = moves;
            if (movesBefore % 2 == 0) {
                Snapshot snapshot = new Snapshot(movesBefore);
                if (moves == movesBefore) {
                    return snapshot;
                }
            }
            awaitRemoval();
        }
    }

    /** The consumer is wait-free and wakes nobody, so a thread that may not spin sleeps for a moment. */
    private void awaitRemoval() {
        if (SpinPolicy.maySpin()) {
            Thread.onSpinWait();
            return;
        }
        boolean interrupted = Thread.interrupted(); // or the park would return at once
        LockSupport.parkNanos(this, REMOVAL_WAIT_NANOS);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Returns a weakly consistent spliterator, oldest item first.
     *
     * @return the spliterator
     */
    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
    }

    private boolean removeMatches(Predicate<? super E> filter, int most) {
        long first = head;
        int size = size();
        BitSet doomed = new BitSet();
        for (int offset = 0, found = 0; offset < size && found < most; offset++) {
            if (filter.test(Objects.requireNonNull(itemAt(first + offset)))) {
                doomed.set(offset);
                found++;
            }
            if (head != first) {
                throw new ConcurrentModificationException("items were removed while the queue was being searched");
            }
        }
        if (doomed.isEmpty()) {
            return false;
        }
        closeGaps(first, doomed);
        return true;
    }

    /** Removes the items at the given offsets from the head. */
    private void closeGaps(long first, BitSet doomed) {
        long movesBefore = moves;
        moves = movesBefore + 1;
        // The slots are written with release, so a copier that sees any of these writes also sees that moves changed.
        long newHead = first + doomed.length();
        for (int offset = doomed.length() - 1; offset >= 0; offset--) {
            if (!doomed.get(offset)) {
                newHead--;
                SLOTS.setRelease(slots, indexOf(newHead), (Object) itemAt(first + offset));
            }
        }
        for (long position = first; position < newHead; position++) {
            SLOTS.setRelease(slots, indexOf(position), (Object) null);
        }
        HEAD.setRelease(this, newHead); // Linearization point, except for room that the producer has already used.
        moves = movesBefore + 2 * (newHead - first);
    }

    @SuppressWarnings("unchecked")
    private @Nullable E itemAt(long position) {
        // Acquire pairs with the release that filled or cleared the slot.
        return (E) SLOTS.getAcquire(slots, indexOf(position));
    }

    /** Acquire pairs with the consumer's release. */
    private long acquireHead() {
        return (long) HEAD.getAcquire(this);
    }

    /** Acquire pairs with the producer's release. */
    private long acquireTail() {
        return (long) TAIL.getAcquire(this);
    }

    private int indexOf(long position) {
        return MARGIN + ((int) position & mask);
    }

    /** The items at consecutive positions, with null for those that left while they were being copied. */
    private final class Snapshot implements Iterator<E> {
        private final long first;
        private final @Nullable Object[] items;

        /** What {@code moves} would be if only this iterator had removed anything since the copy. */
        private long expectedMoves;

        private int next;
        private int returned = -1;

        Snapshot(long movesBefore) {
            expectedMoves = movesBefore;
            long end = acquireTail();
            first = acquireHead();
            items = new Object[(int) Math.max(1, end - first)];
            Arrays.setAll(items, offset -> itemStillAt(first + offset));
        }

        private @Nullable E itemStillAt(long position) {
            E item = itemAt(position);
            // Once the head has passed the slot, it may hold an item of the next lap.
            return acquireHead() <= position ? item : null;
        }

        @Override
        public boolean hasNext() {
            while (next < items.length && items[next] == null) {
                next++;
            }
            return next < items.length;
        }

        @Override
        @SuppressWarnings("unchecked")
        public E next() {
            if (!hasNext()) {
                throw new NoSuchElementException("the iterator has no more items");
            }
            returned = next++;
            return (E) Objects.requireNonNull(items[returned]);
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // an equal item is a different addition
        public void remove() {
            if (returned < 0) {
                throw new IllegalStateException("remove() must follow next(), once");
            }
            Object item = items[returned];
            long copiedAt = first + returned;
            returned = -1;
            // Each removal by other means may have moved the item up by one. This iterator's own moved only older
            // items.
            long oldest = head;
            long last = Math.min(copiedAt + (moves - expectedMoves) / 2, oldest + size() - 1);
            for (long position = Math.max(copiedAt, oldest); position <= last; position++) {
                if (itemAt(position) == item) {
                    BitSet doomed = new BitSet();
                    doomed.set((int) (position - oldest));
                    closeGaps(oldest, doomed);
                    expectedMoves += position == copiedAt ? 2 : 0;
                    return;
                }
            }
        }
    }
}
