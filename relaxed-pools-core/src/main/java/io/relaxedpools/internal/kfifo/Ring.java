package io.relaxedpools.internal.kfifo;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.PaddedLong;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The paper's bounded queue: a fixed circle of cells, with linearizable empty and full answers. Block n lives in cell n
 * modulo the size. Head and tail are block numbers that only grow, with {@code head <= tail < head + size}.
 *
 * <p>A block enters its cell before the tail reaches it, and leaves only when it has no items and the tail is past it.
 * It leaves an object of its own behind, so no cell ever holds the same value twice and a late CAS fails.
 */
final class Ring extends Link {
    /** What {@link #enqueue} returns unless the ring is full. */
    static final long ADDED = -1;

    /** The bit of the tail that stops it for good. */
    private static final long CLOSED = Long.MIN_VALUE;

    private final @Nullable Object[] cells;
    private final int maxCells;
    private final PaddedLong head;
    private final PaddedLong tail;

    Ring(Block first, int size, int maxCells) {
        this.maxCells = maxCells;
        cells = new Object[size];
        cells[cellOf(first.number)] = first;
        head = PaddedLong.of(first.number);
        tail = PaddedLong.of(first.number);
    }

    /** Makes a ring for that many items, or the largest ring. As in the paper, it needs one cell to spare. */
    static Ring holding(int capacity, Block first, Layout layout) {
        long needed = ((long) capacity + layout.blockSlots() - 1) / layout.blockSlots() + 1;
        return new Ring(first, Layout.powerOfTwoFrom((int) Math.min(needed, layout.maxCells())), layout.maxCells());
    }

    /**
     * Adds the item unless the ring is full or closed. It is full when the tail block has no empty slot, and the next
     * cell is the head's and holds an item.
     *
     * @return {@link #ADDED}, or the number of the tail block
     */
    long enqueue(Object item) {
        while (true) {
            long last = tail.get();
            if ((last & CLOSED) != 0) {
                return last & ~CLOSED;
            }
            Block block = blockAt(last);
            if (block == null) {
                continue; // The tail has moved on.
            }
            if (block.offer(item)) {
                return ADDED;
            }
            long first = head.get();
            if (last + 1 - first < cells.length) {
                advanceTail(block);
            } else if (!holdsItem(first)) {
                advanceHead(first);
            } else {
                return last; // Linearization point: the read of an item, which pinned the head and so the tail.
            }
        }
    }

    /** Closes the ring when it is full, so that all its items stay ahead of those in its successor. */
    @Override
    boolean offer(Object item) {
        for (long last = enqueue(item); last != ADDED; last = enqueue(item)) {
            if (tail.compareAndSet(last, last | CLOSED) || isClosed()) {
                return false;
            }
        }
        return true;
    }

    @Override
    @Nullable
    Object first(boolean take) {
        while (true) {
            long first = head.get();
            Block block = blockAt(first);
            Object found = block == null ? DRAINED : block.first(take);
            if (found != DRAINED) {
                return found;
            }
            long last = tail.get();
            if (last == first) {
                return null; // Linearization point: the read of the tail, at a drained block.
            }
            if (last == (first | CLOSED)) {
                return DRAINED;
            }
            advanceHead(first);
        }
    }

    /** Only looks: earlier rings may still have items, so this must not move the consumers' hints. */
    private boolean holdsItem(long number) {
        Block block = blockAt(number);
        return block != null && block.nextOccupied(0) >= 0;
    }

    private void advanceTail(Block full) {
        long next = full.number + 1;
        Object old = SLOTS.getVolatile(cells, cellOf(next));
        if (tail.get() != full.number) {
            return; // What was read may belong to a later lap.
        }
        boolean present = old instanceof Block block && block.number == next;
        if (present || SLOTS.compareAndSet(cells, cellOf(next), old, (Object) full.successor())) {
            tail.compareAndSet(full.number, next);
        }
    }

    private void advanceHead(long drained) {
        Block block = blockAt(drained);
        if (head.compareAndSet(drained, drained + 1) && block != null) {
            drop(block);
        }
    }

    @Override
    void drop(Block spent) {
        if (spent.number < lastNumber()) {
            SLOTS.compareAndSet(cells, cellOf(spent.number), (Object) spent, spent.trace);
        }
    }

    @Override
    Ring successor() {
        Block last = Objects.requireNonNull(blockAt(lastNumber()), "a closed ring keeps its tail block");
        return new Ring(last.successor(), Math.min(2 * cells.length, maxCells), maxCells);
    }

    @Override
    @Nullable
    Block blockAfter(@Nullable Block previous) {
        long from = previous == null ? head.get() : Math.max(head.get(), previous.number + 1);
        for (long number = from; number <= lastNumber(); number++) {
            Block block = blockAt(number);
            if (block != null) {
                return block;
            }
        }
        return null;
    }

    @Override
    boolean isHollow() {
        if (!isClosed()) {
            return false;
        }
        Block block = blockAfter(null);
        while (block != null && block.isHollow()) {
            block = blockAfter(block);
        }
        return block == null;
    }

    private boolean isClosed() {
        return (tail.get() & CLOSED) != 0;
    }

    private long lastNumber() {
        return tail.get() & ~CLOSED;
    }

    /** Returns a block that the tail has reached, or null if it has left its cell. */
    private @Nullable Block blockAt(long number) {
        Object content = SLOTS.getVolatile(cells, cellOf(number));
        return content instanceof Block block && block.number == number ? block : null;
    }

    private int cellOf(long number) {
        return (int) number & (cells.length - 1);
    }
}
