package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.Padded;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The run of items that a consumer takes from one chunk before it chooses a lane again. Confined to the consumer.
 *
 * <ul>
 *   <li><b>Bounded in items.</b> Its length doubles, up to {@link #MAX_LENGTH}, after each quantum that was used up
 *       within {@link #MAX_NANOS}, and is 1 after any that took longer.
 *   <li><b>Bounded in time.</b> A clock read costs two takes, so it is paid only before going on to items that were
 *       added since the last read. A quantum thus takes no item that was added more than {@link #MAX_NANOS} after it
 *       began. However slow its items turn out, they are ones that a FIFO queue would also have put before a newcomer.
 *   <li><b>Fence-free</b> only after a run of quick items long enough to repay the barrier of a thief.
 * </ul>
 */
class Quantum extends Padded {
    static final int MAX_LENGTH = 128;
    static final long MAX_NANOS = 50_000;
    /** Beside an item that takes this long, a steal costs next to nothing. */
    private static final long SLOW_ITEM_NANOS = 10_000;

    private static final Object[] NO_SLOTS = {};

    private final ProcessBarrier barrier;
    private final LongSupplier clock;

    private @Nullable Claim claim;
    // Copies of the claim's slots and index, two dependent loads nearer to each take. A consumer that stops in
    // mid-quantum keeps this one array, but no item that has left and no other chunk.
    private Object[] slots = NO_SLOTS;
    private int next;
    /** The slots below this were filled when the quantum began, or when it was last found to have time left. */
    private int checked;
    /** The slot at which the quantum or the chunk ends. */
    private int limit;
    /** The slot after the one that opened the quantum. */
    private int first;

    private int lane;
    private int length = 1;
    private long startTime;
    private boolean slowItems;
    private long taken;
    private int lastCount;
    private long takenAtBarrier;

    private Quantum(ProcessBarrier barrier, LongSupplier clock) {
        this.barrier = barrier;
        this.clock = clock;
    }

    static Quantum of(SalsaTuning tuning) {
        return new Tail(tuning.barrier(), tuning.clock());
    }

    /** Starts a quantum whose first item has been taken. */
    void begin(int fromLane, Claim owner) {
        Chunk chunk = owner.chunk();
        slots = chunk == null ? NO_SLOTS : chunk.slots;
        first = owner.nextSlot();
        next = first;
        lane = fromLane;
        adaptLength();
        limit = Math.min(slots.length, first + length - 1);
        checked = firstEmpty();
        // Last, so that a stack overflow leaves no quantum rather than half of one.
        claim = owner;
        int breakEven = barrier.breakEven();
        // Switching costs two fences a quantum, which a short one would not win back.
        if (breakEven == 0
                || (length == MAX_LENGTH && breakEven != ProcessBarrier.NEVER && taken - takenAtBarrier >= breakEven)) {
            owner.setFenceFree(true);
        }
    }

    /** The time since the last start includes any lull, after which items may well be slow. */
    private void adaptLength() {
        long now = clock.getAsLong();
        long elapsed = now - startTime;
        startTime = now;
        slowItems = elapsed >= lastCount * SLOW_ITEM_NANOS;
        if (elapsed >= MAX_NANOS) {
            length = 1;
        } else if (lastCount == length) {
            length = Math.min(MAX_LENGTH, 2 * length);
        }
    }

    /** Plain reads: they only decide when the clock is read next, and each take reads its slot again. */
    private int firstEmpty() {
        if (next >= limit || slots[limit - 1] != null) {
            return limit;
        }
        int slot = next;
        while (slot < limit && slots[slot] != null) {
            slot++;
        }
        return slot;
    }

    /** The fast path. After a null, the quantum must be extended or ended. */
    @Nullable
    Object take() {
        Claim owner = claim;
        int slot = next;
        Object item = owner != null && slot < checked ? owner.takeAt(slots, slot) : null;
        if (item != null) {
            next = slot + 1;
        }
        return item;
    }

    /** Goes on to the items that were added meanwhile, if there is time left, and takes the first. */
    @Nullable
    Object extend() {
        // A take that failed short of that slot lost its item or its chunk.
        if (claim == null || next != checked) {
            return null;
        }
        int filled = firstEmpty();
        if (filled <= next) {
            return null;
        }
        if (clock.getAsLong() - startTime >= MAX_NANOS) {
            limit = next;
            return null;
        }
        checked = filled;
        return take();
    }

    /** Ends the quantum, if there is one, and returns whether it met an empty slot or a thief. */
    boolean end() {
        Claim owner = claim;
        if (owner == null) {
            return false;
        }
        claim = null;
        slots = NO_SLOTS;
        lastCount = 1 + next - first;
        taken += lastCount;
        if (owner.isFenceFree()) {
            // Between quanta the chunk can be stolen without a barrier.
            owner.setFenceFree(false);
            if (!owner.stands()) {
                takenAtBarrier = taken;
            }
        }
        return next < limit && owner.nextSlot() == next;
    }

    /** Returns the lane of this quantum, or of the last one. */
    int lane() {
        return lane;
    }

    /** Returns when this quantum, or the last one, began. */
    long startTime() {
        return startTime;
    }

    /** Returns how many items all ended quanta took. */
    long taken() {
        return taken;
    }

    boolean hasSlowItems() {
        return slowItems;
    }

    @SuppressWarnings("unused")
    private static final class Tail extends Quantum {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;

        Tail(ProcessBarrier barrier, LongSupplier clock) {
            super(barrier, clock);
        }
    }
}
