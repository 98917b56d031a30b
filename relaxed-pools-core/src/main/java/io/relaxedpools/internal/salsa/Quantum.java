package io.relaxedpools.internal.salsa;

import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.internal.store.Padded;
import org.jspecify.annotations.Nullable;

/**
 * A consumer's spell at one chunk, and what it does differently when items come quickly, all decided by its measured
 * pace.
 *
 * <ul>
 *   <li>Slow items go one to a quantum, so that no lane waits long; quick ones up to {@link #MAX_LENGTH}.
 *   <li>It takes without a fence only after a run of quick items long enough to repay the barrier of a thief.
 *   <li>Having caught up with a stream, it drops back. Right behind the producer, it would pull the cache line away on
 *       every item and hold both of them to the speed of the interconnect.
 * </ul>
 */
class Quantum extends Padded {
    static final int MAX_LENGTH = 128;
    private static final long QUICK_TURN_NANOS = 50_000;
    /** Items closer together than this, on average over a window, are a stream. */
    private static final long STREAM_NANOS_PER_ITEM = 400;

    private static final int MIN_WINDOW = 256;
    private static final int MAX_WINDOW = 8_192;
    private static final long DROP_BACK_NANOS = Cpu.current().usableCpus() > 1 ? 30_000 : 0;
    /** Fewer items than this after dropping back mean that the producer was waiting for the consumer. */
    private static final int WORTHWHILE_BATCH = 16;

    private static final Object[] NO_SLOTS = {};

    private final ProcessBarrier barrier;
    /** The lane of this quantum, or of the last one. */
    int lane;

    private @Nullable Claim claim;
    // Copies of the claim's slots and index, two dependent loads nearer to each take. A consumer that stops in mid-quantum
    // keeps this one array, but no item that has left and no other chunk.
    private Object[] slots = NO_SLOTS;
    private int next;
    /** The slot after the one that opened the quantum. */
    private int first;
    /** The slot at which the quantum or the chunk ends. */
    private int limit;

    private int length = 1;
    private long turnStart;
    private long taken;
    private long takenAtBarrier;
    private long takenAtDropBack;
    private long takenAtWindowStart;
    private long windowStart;
    private int window = MIN_WINDOW;
    private boolean streaming;
    private boolean droppedBack;

    private Quantum(ProcessBarrier barrier) {
        this.barrier = barrier;
    }

    static Quantum of(ProcessBarrier barrier) {
        return new Tail(barrier);
    }

    /** Starts a quantum whose first item has been taken. */
    void begin(Lane from, Claim owner) {
        Chunk chunk = owner.chunk();
        slots = chunk == null ? NO_SLOTS : chunk.slots;
        first = owner.nextSlot();
        next = first;
        limit = Math.min(slots.length, first + length - 1);
        lane = from.id;
        // Last, so that a stack overflow leaves no quantum rather than half of one.
        claim = owner;
        int breakEven = barrier.breakEven();
        // Switching costs two fences a quantum, which a short quantum would not win back.
        if (breakEven == 0
                || (length == MAX_LENGTH && breakEven != ProcessBarrier.NEVER && taken - takenAtBarrier >= breakEven)) {
            owner.setFenceFree(true);
        }
    }

    /** The fast path. After a null the quantum must be ended. */
    @Nullable
    Object take() {
        Claim owner = claim;
        int slot = next;
        Object item = owner != null && slot < limit ? owner.takeAt(slots, slot) : null;
        if (item != null) {
            next = slot + 1;
        }
        return item;
    }

    /** Ends the quantum, if there is one, and returns whether it was cut short by anything but a removed item. */
    boolean end() {
        Claim owner = claim;
        if (owner == null) {
            return false;
        }
        claim = null;
        slots = NO_SLOTS;
        int count = 1 + next - first;
        taken += count;
        if (owner.isFenceFree()) {
            // Between turns the chunk can be stolen without a barrier.
            owner.setFenceFree(false);
            if (!owner.stands()) {
                takenAtBarrier = taken;
            }
        }
        boolean whole = count == length;
        measurePace(whole);
        return !whole && owner.nextSlot() == next;
    }

    private void measurePace(boolean wholeQuantum) {
        if (wholeQuantum) {
            long now = System.nanoTime();
            length = now - turnStart < QUICK_TURN_NANOS ? Math.min(MAX_LENGTH, 2 * length) : 1;
            turnStart = now;
        }
        long inWindow = taken - takenAtWindowStart;
        if (inWindow >= window) {
            long now = wholeQuantum ? turnStart : System.nanoTime();
            streaming = now - windowStart < inWindow * STREAM_NANOS_PER_ITEM;
            takenAtWindowStart = taken;
            windowStart = now;
        }
    }

    /** The consumer's chunk has run dry before its end, and no other lane has anything. */
    void caughtUp() {
        if (!streaming) {
            return;
        }
        if (droppedBack && taken - takenAtDropBack < WORTHWHILE_BATCH) {
            streaming = false;
            droppedBack = false;
            window = Math.min(MAX_WINDOW, 2 * window);
            return;
        }
        if (droppedBack) {
            window = MIN_WINDOW;
        }
        droppedBack = true;
        takenAtDropBack = taken;
        long start = System.nanoTime();
        // Bounded by a count as well, for a clock that stands still.
        for (int spins = 0; spins < DROP_BACK_NANOS && System.nanoTime() - start < DROP_BACK_NANOS; spins++) {
            Thread.onSpinWait();
        }
    }

    /** What comes after a lull may be slow, so the quantum shrinks until it has proved otherwise. */
    void foundEmpty() {
        length = Math.max(1, length / 2);
    }

    @SuppressWarnings("unused")
    private static final class Tail extends Quantum {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;

        Tail(ProcessBarrier barrier) {
            super(barrier);
        }
    }
}
