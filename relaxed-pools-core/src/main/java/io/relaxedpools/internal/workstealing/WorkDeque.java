package io.relaxedpools.internal.workstealing;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Padded;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.Tally;
import io.relaxedpools.internal.workstealing.Cell.Fate;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The growable deque of Chase and Lev, "Dynamic Circular Work-Stealing Deque". Its owner pushes and pops at the
 * bottom, and anybody takes from the top.
 *
 * <p>Invariants:
 *
 * <ul>
 *   <li>Every item is in a cell whose index is in [top, bottom). A cell keeps its index when the ring is replaced.
 *   <li>The top only grows, and passes only spent cells. Only the owner writes the bottom and the ring.
 *   <li>The owner spends the last item instead of popping it. So an empty deque cannot fill and empty again without
 *       the top moving, which makes the top a stamp for emptiness.
 * </ul>
 *
 * <p>The departure: an item is won by a CAS on its {@link Cell}, not on the top. That lets a cursor remove from the
 * middle, frees the item at once, and tells two additions of one object apart. It also replaces the fence of the
 * paper's pop, which is needed only to step over a removed cell.
 */
abstract class WorkDeque<E> extends Padded {

    /** What {@link #emptyStamp()} returns for a deque that holds an item. */
    static final long OCCUPIED = -1;

    /** A ring is replaced after this many pushes a slot: storing into an old array costs G1 a fence each time. */
    private static final long PUSHES_PER_SLOT = 64;

    private static final VarHandle BOTTOM = Handles.field(MethodHandles.lookup(), "bottom", long.class);
    private static final VarHandle KEPT = Handles.field(MethodHandles.lookup(), "kept", long.class);

    private final int minLength;
    private final Tally failedCas;
    private final PaddedLong top;
    private volatile long bottom;
    private volatile @Nullable Object[] ring;
    private long pushesUntilRenewal;

    /** Pushes less pops. Opaque access is enough for both counts' one reader, a size that is exact only at rest. */
    private long kept;

    /** Items taken from the top or by a cursor. */
    private final AtomicLong lost = new AtomicLong();

    private WorkDeque(int minLength, long firstIndex, Tally failedCas) {
        this.minLength = minLength;
        this.failedCas = failedCas;
        top = PaddedLong.of(firstIndex);
        bottom = firstIndex;
        ring = new Object[minLength];
        pushesUntilRenewal = PUSHES_PER_SLOT * minLength;
    }

    /** Makes an empty deque whose ring is never shorter than {@code minLength}, a power of two. */
    static <E> WorkDeque<E> of(int minLength, long firstIndex, Tally failedCas) {
        return new Tail<>(minLength, firstIndex, failedCas);
    }

    /** Owner only. */
    final void pushBottom(E item) {
        long end = bottom;
        @Nullable Object[] cells = ring;
        if (end - top.get() >= cells.length || --pushesUntilRenewal < 0) {
            cells = renewRing();
        }
        // Release: a thief with an old view of the bottom may read this slot before the write below.
        SLOTS.setRelease(cells, (int) end & (cells.length - 1), new Cell<>(item));
        KEPT.setOpaque(this, kept + 1);
        bottom = end + 1; // Linearizes the push.
    }

    /** Owner only. Takes the newest item, or returns null if there is none. */
    final @Nullable E popBottom() {
        while (true) {
            long last = bottom - 1;
            long first = top.get();
            if (last < first) {
                if (ring.length > minLength) {
                    shrink();
                }
                return null;
            }
            Cell<E> cell = cellAt(ring, last);
            E item = cell == null ? null : cell.claim(last == first ? Fate.SPENT : Fate.POPPED);
            if (last == first) {
                // Release, not CAS: thieves can only write the same value, and a late view just makes them try.
                top.setRelease(last + 1);
            } else if (item != null) {
                // Release: a thief that sees the old bottom finds the cell popped, and leaves the top alone.
                BOTTOM.setRelease(this, last);
            } else {
                stepOverSpent(last);
            }
            if (item != null) {
                KEPT.setOpaque(this, kept - 1);
                return item;
            }
        }
    }

    private void shrink() {
        try {
            renewRing();
        } catch (OutOfMemoryError e) {
            // The owner goes on to the items that fill the heap.
        }
    }

    /** The paper's pop: the index can be used again only if no thief may be about to move the top past it. */
    private void stepOverSpent(long last) {
        bottom = last;
        if (top.get() >= last) {
            top.set(last + 1);
            bottom = last + 1;
        }
    }

    /** Owner only. Copies the cells into the shortest ring that has room for one more. */
    private @Nullable Object[] renewRing() {
        long end = bottom;
        long first = top.get();
        if (end - first >= 1 << 30) {
            throw new OutOfMemoryError("a worker's deque cannot hold more than 2^30 items");
        }
        @Nullable Object[] old = ring;
        @Nullable Object[] fresh = new Object[Math.max(minLength, Integer.highestOneBit((int) (end - first)) * 2)];
        for (long index = first; index < end; index++) {
            fresh[(int) index & (fresh.length - 1)] = old[(int) index & (old.length - 1)];
        }
        ring = fresh;
        pushesUntilRenewal = PUSHES_PER_SLOT * fresh.length;
        return fresh;
    }

    /** Takes the oldest item, or returns null if the deque was empty at some instant. */
    final @Nullable E popTop() {
        while (true) {
            long first = top.get();
            if (first >= bottom) {
                return null;
            }
            Cell<E> cell = cellAt(ring, first);
            if (cell == null || top.get() != first) {
                continue; // The slot may belong to another index by now.
            }
            E item = cell.claim(Fate.SPENT);
            if (item == null && cell.isPopped()) {
                return null; // It was the oldest, and the owner pops only the newest.
            }
            top.compareAndSet(first, first + 1);
            if (item != null) {
                lost.incrementAndGet();
                return item;
            }
            failedCas.increment(); // It may allocate, so it must not be called with an item in hand.
        }
    }

    /** Returns {@link #OCCUPIED}, or the top of the empty deque. If two calls agree, it was empty between them. */
    final long emptyStamp() {
        while (true) {
            long first = top.get();
            if (first >= bottom) {
                return first;
            }
            Cell<E> cell = cellAt(ring, first);
            if (cell == null || top.get() != first) {
                continue;
            }
            if (cell.item() != null) {
                return OCCUPIED;
            }
            if (cell.isPopped()) {
                return first;
            }
            top.compareAndSet(first, first + 1);
        }
    }

    final long size() {
        return Math.max(0, (long) KEPT.getOpaque(this) - lost.getOpaque());
    }

    /** Walks the ring as it is now, oldest first. A ring holds a cell in one slot only, and each slot is read once. */
    final Cursor<E> cursor() {
        var unused = emptyStamp(); // Moves the top past the cells that earlier cursors have spent.
        long end = bottom;
        @Nullable Object[] cells = ring;
        long first = top.get();
        return new Cursor<>() {
            private final long limit = Math.min(end, first + cells.length);
            private long index = first;
            private long skipped;
            private @Nullable Cell<E> current;

            @Override
            public @Nullable E next() {
                while (index < limit) {
                    current = cellAt(cells, index++);
                    E item = current == null ? null : current.item();
                    if (item != null) {
                        return item;
                    }
                    skipped++;
                }
                current = null;
                return null;
            }

            @Override
            public long skipped() {
                return skipped;
            }

            @Override
            public boolean remove() {
                if (current == null || current.claim(Fate.SPENT) == null) {
                    return false;
                }
                lost.incrementAndGet();
                return true;
            }
        };
    }

    /** Acquire pairs with the push's release. The volatile read of the bottom before it rules out an older cell. */
    @SuppressWarnings("unchecked")
    private static <E> @Nullable Cell<E> cellAt(@Nullable Object[] cells, long index) {
        return (Cell<E>) SLOTS.getAcquire(cells, (int) index & (cells.length - 1));
    }

    @SuppressWarnings("unused")
    private static final class Tail<E> extends WorkDeque<E> {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;

        Tail(int minLength, long firstIndex, Tally failedCas) {
            super(minLength, firstIndex, failedCas);
        }
    }
}
