package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.Padded;
import io.relaxedpools.internal.store.Taker;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The run of items that a consumer takes from one chunk before it chooses a lane again. Confined to the consumer.
 *
 * <ul>
 *   <li><b>Bounded in items,</b> by {@link #MAX_LENGTH}. Up to that it stays with its lane, so that a caller who waits
 *       for a burst of tasks is woken once.
 *   <li><b>Bounded in time,</b> by {@link #MAX_NANOS}. A clock read costs two takes, so it is paid once a <em>stride</em>.
 *       Each is as long as the quantum so far, or as the first. The first doubles after a quantum that ended in time, and
 *       is 1 after any other.
 *   <li>The clock is also read before going on to items that were added since the last read. So however slow a stride's
 *       items turn out, they are ones that a FIFO queue would also have put before a newcomer.
 *   <li><b>Fence-free</b> only after a run of quick items long enough to repay the barrier of a thief.
 * </ul>
 */
class Quantum extends Padded implements Taker<Object> {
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
    /** The slot at which the stride ends. Those below it were filled when the stride began. */
    private int checked;
    /** The slot at which the quantum or the chunk ends. */
    private int limit;
    /** The slot after the one that opened the quantum. */
    private int first;
    /** Whether the chunk was full when the quantum began, which saves looking ahead into cache lines not yet fetched. */
    private boolean full;

    private int lane;
    private int stride = 1;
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
        adaptStride();
        full = chunk != null && chunk.next != null;
        limit = Math.min(slots.length, first + MAX_LENGTH - 1);
        checked = firstEmpty(first + stride - 1);
        // Last, so that a stack overflow leaves no quantum rather than half of one.
        claim = owner;
        int breakEven = barrier.breakEven();
        // Switching costs two fences a quantum, which a short one would not win back.
        if (breakEven == 0
                || (stride == MAX_LENGTH && breakEven != ProcessBarrier.NEVER && taken - takenAtBarrier >= breakEven)) {
            owner.setFenceFree(true);
        }
    }

    /** The time since the last start includes any lull, after which items may well be slow. */
    private void adaptStride() {
        long now = clock.getAsLong();
        long elapsed = now - startTime;
        startTime = now;
        slowItems = elapsed >= lastCount * SLOW_ITEM_NANOS;
        if (elapsed >= MAX_NANOS) {
            stride = 1;
        } else if (lastCount >= stride) {
            stride = Math.min(MAX_LENGTH, 2 * stride);
        }
    }

    /** Plain reads: they only decide when the clock is read next, and each take reads its slot again. */
    private int firstEmpty(int before) {
        int end = Math.min(limit, before);
        if (full || next >= end || slots[end - 1] != null) {
            return end;
        }
        // The filled slots form a prefix.
        int low = next;
        for (int high = end - 1; low < high; ) {
            int middle = (low + high) >>> 1;
            if (slots[middle] != null) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The fast path. After a null it yields no more until the quantum is extended or ended, and may be called again. */
    @Override
    public @Nullable Object poll() {
        Claim owner = claim;
        int slot = next;
        Object item = owner != null && slot < (checked & owner.liveMask) ? owner.takeAt(slots, slot) : null;
        if (item != null) {
            next = slot + 1;
        }
        return item;
    }

    /** Begins another stride, if there are items and time left, and takes the first. */
    @Nullable
    Object extend() {
        // A take that failed short of that slot lost its item or its chunk.
        if (claim == null || next != checked) {
            return null;
        }
        // The growth is not kept for the next quantum, whose lane may hold slow items.
        int filled = firstEmpty(next + Math.max(stride, 1 + next - first));
        if (filled <= next) {
            return null;
        }
        if (clock.getAsLong() - startTime >= MAX_NANOS) {
            limit = next;
            return null;
        }
        checked = filled;
        return poll();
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
        return stride > 1 && next < limit && owner.nextSlot() == next;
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
