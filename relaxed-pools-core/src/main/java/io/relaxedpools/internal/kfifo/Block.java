package io.relaxedpools.internal.kfifo;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive segments with the same k in one array. Each segment is cut into lanes, and a lane is filled from its
 * start: after an empty slot, the rest of the lane is empty. All accesses to slots are volatile.
 *
 * <p>Methods name a segment by the index of its first slot. A hole is a slot that became taken without a poll.
 */
final class Block extends Link {
    private static final VarHandle HOLES = Handles.field(MethodHandles.lookup(), "holes", int.class);
    private static final Object TAKEN = new Object();
    private static final int NONE = -1;

    /** One more than the previous block's. */
    final long number;

    /** What the block leaves in its cell of a {@link Ring}. Made ahead, since a removal must not throw half-way. */
    final Object trace = new Object();

    private final Shared shared;
    private final long base;
    private final int k;
    private final int laneBits;
    private final @Nullable Object[] slots;
    private volatile int holes;

    private Block(Shared shared, long number, long base, int k) {
        this.shared = shared;
        this.number = number;
        this.base = base;
        this.k = k;
        laneBits = Integer.numberOfTrailingZeros(Math.min(Integer.highestOneBit(k), shared.layout.maxLanes()));
        int segments = (shared.layout.blockSlots() + k - 1) / k;
        slots = new Object[segments * k];
    }

    static Block first(Shared shared) {
        long origin = shared.layout.origin();
        return new Block(shared, origin, origin, shared.controller.k());
    }

    @Override
    Block successor() {
        return new Block(shared, number + 1, base + slots.length, shared.reviseK());
    }

    @Override
    boolean offer(Object item) {
        if (k > shared.controller.k()) {
            seal();
            return false;
        }
        int home = shared.layout.home().getAsInt();
        int segment = indexOf(shared.tail.segment());
        while (segment < slots.length) {
            int slot = findEmptySlot(segment, home);
            if (slot == NONE) {
                segment = advance(shared.tail, segment);
            } else if (fill(slot, item)) {
                return true; // Linearization point: the CAS.
            } else {
                shared.producers.beforeRead();
                home = shared.layout.random().getAsInt();
                segment = Math.max(segment, indexOf(shared.tail.segment()));
            }
        }
        return false;
    }

    @Override
    @Nullable
    Object first(boolean take) {
        int home = shared.layout.home().getAsInt();
        int segment = indexOf(shared.head.segment());
        int emptyBefore = 0;
        while (segment < slots.length) {
            int found = findItem(segment, home);
            if (found >= 0) {
                Object item = read(found);
                if (take ? claim(found, item) : item != TAKEN) {
                    return item; // Linearization point: the CAS, or the read if nothing is taken.
                }
                if (take) {
                    shared.consumers.beforeRead();
                    home = shared.layout.random().getAsInt();
                }
                segment = Math.max(segment, indexOf(shared.head.segment()));
                emptyBefore = 0;
            } else if (~found == 0) {
                segment = advance(shared.head, segment);
                emptyBefore = 0;
            } else if (~found == emptyBefore) {
                // Linearization point: between the two searches. Slots never become empty again, so equal counts mean
                // that no lane changed; and a segment with an empty slot is the last that has been used.
                return null;
            } else {
                emptyBefore = ~found;
            }
        }
        return DRAINED;
    }

    private boolean fill(int slot, Object item) {
        return shared.afterFill(SLOTS.compareAndSet(slots, slot, (Object) null, item));
    }

    private boolean claim(int slot, @Nullable Object seen) {
        return shared.afterClaim(seen != TAKEN && SLOTS.compareAndSet(slots, slot, seen, TAKEN));
    }

    /** Returns a slot of the segment that was empty and next in its lane, or {@link #NONE} if the segment is full. */
    private int findEmptySlot(int segment, int home) {
        int lanes = 1 << laneBits;
        for (int tried = 0, stride = 1; tried < lanes; tried++) {
            stride = tried == 1 ? stride() : stride;
            int lane = (home + tried * stride) & (lanes - 1);
            int end = laneStart(segment, lane + 1);
            int from = resume(shared.tail, segment, lane);
            int slot = from;
            while (slot < end && read(slot) != null) {
                slot++;
            }
            remember(shared.tail, lane, from, slot);
            if (slot < end) {
                return slot;
            }
        }
        return NONE;
    }

    /** Returns a slot of the segment that held an item, or else the complement of the number of empty slots. */
    private int findItem(int segment, int home) {
        int lanes = 1 << laneBits;
        int empty = 0;
        for (int tried = 0, stride = 1; tried < lanes; tried++) {
            stride = tried == 1 ? stride() : stride;
            int lane = (home + tried * stride) & (lanes - 1);
            int end = laneStart(segment, lane + 1);
            int from = resume(shared.head, segment, lane);
            int slot = from;
            while (slot < end && read(slot) == TAKEN) {
                slot++;
            }
            remember(shared.head, lane, from, slot);
            if (slot < end) {
                if (read(slot) != null) {
                    return slot;
                }
                empty += end - slot;
            }
        }
        return ~empty;
    }

    /** Any odd step visits every lane once; a random one spreads the threads whose home lane is used up. */
    private int stride() {
        return laneBits > 1 ? shared.layout.random().getAsInt() | 1 : 1;
    }

    private int laneStart(int segment, int lane) {
        return segment + ((lane * k) >> laneBits);
    }

    /** Returns where a search of the lane may begin, which can be past its end. */
    private int resume(Hints hints, int segment, int lane) {
        int start = laneStart(segment, lane);
        return hasLongLanes() ? Math.max(start, indexOf(hints.lane(lane))) : start;
    }

    private void remember(Hints hints, int lane, int from, int reached) {
        if (hasLongLanes() && reached > from) {
            hints.passInLane(lane, base + reached);
        }
    }

    /** Reading a few slots again is cheaper than sharing a hint. */
    private boolean hasLongLanes() {
        return k >> laneBits > 2;
    }

    /** The paper's {@code advance_head} and {@code advance_tail}: returns the next segment that is not known done. */
    private int advance(Hints hints, int done) {
        int known = indexOf(hints.segment());
        if (known > done) {
            return known;
        }
        hints.passSegment(base + done + k);
        return done + k;
    }

    /** Maps a position before this block to its start, and one after it to its end. */
    private int indexOf(long position) {
        long index = position - base;
        return index < 0 ? 0 : index > slots.length ? slots.length : (int) index;
    }

    private @Nullable Object read(int slot) {
        return SLOTS.getVolatile(slots, slot);
    }

    /** Turns the empty slots into holes, in order, so that later items go to a block with a smaller k. */
    private void seal() {
        int sealed = 0;
        for (int slot = indexOf(shared.tail.segment()); slot < slots.length; slot++) {
            if (read(slot) == null && SLOTS.compareAndSet(slots, slot, (Object) null, TAKEN)) {
                sealed++;
            }
        }
        HOLES.getAndAdd(this, sealed);
    }

    /** Returns the first slot at or after {@code from} that held an item, or -1. */
    int nextOccupied(int from) {
        if (from < slots.length && itemAt(from) != null) {
            return from;
        }
        int segment = Math.max(from - from % k, indexOf(shared.head.segment()));
        for (boolean full = true; full && segment < slots.length; segment += k) {
            for (int lane = 0; lane < 1 << laneBits; lane++) {
                int end = laneStart(segment, lane + 1);
                for (int slot = Math.max(from, resume(shared.head, segment, lane)); slot < end; slot++) {
                    Object content = read(slot);
                    if (content == null) {
                        full = false;
                        break;
                    }
                    if (content != TAKEN) {
                        return slot;
                    }
                }
            }
        }
        return NONE;
    }

    @Nullable
    Object itemAt(int slot) {
        Object content = read(slot);
        return content == TAKEN ? null : content;
    }

    /** Takes the item out of a slot that has held one, unless it is gone. */
    boolean remove(int slot) {
        Object item = itemAt(slot);
        // Linearization point: the CAS. A slot holds only one addition, ever.
        if (item == null || !SLOTS.compareAndSet(slots, slot, item, TAKEN)) {
            return false;
        }
        HOLES.getAndAdd(this, 1);
        return true;
    }

    int countItems() {
        int count = 0;
        for (int slot = nextOccupied(0); slot >= 0; slot = nextOccupied(slot + 1)) {
            count++;
        }
        return count;
    }

    /** Returns the number of items, if the block is full and no poll has reached it. */
    int slotsWithoutHoles() {
        return slots.length - holes;
    }

    @Override
    boolean isHollow() {
        return holes == slots.length;
    }

    @Override
    @Nullable
    Block blockAfter(@Nullable Block previous) {
        return previous == null ? this : null;
    }

    @Override
    void drop(Block hollow) {
        // The block is the link, which only the chain can let go of.
    }
}
