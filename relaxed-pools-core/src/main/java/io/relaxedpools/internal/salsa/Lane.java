package io.relaxedpools.internal.salsa;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One of the paper's producers: its chunks in the order in which they were filled, whoever owns them. */
final class Lane {
    static final long NOT_EMPTY = Long.MIN_VALUE;

    private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", Chunk.class);
    private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", Chunk.class);

    private static final Function<Lane, @Nullable Chunk> FIND_OLDEST = Lane::findOldest;
    private static final int HINT = 32;
    private static final int ITEMS_A_NODE_CHECK = 16_384;

    final int id;
    private final int chunkSize;
    private final ManagementPolicy policy;
    private final Synchronization sync;
    /**
     * In the middle, on cache lines of its own, a guess at the low 32 bits of {@link #end()}. Plain, since any value is safe:
     * it is believed only if the slot before it is seen filled.
     */
    private final int[] hint = new int[2 * HINT];

    private final java.util.function.Consumer<Object> searchAndAdd = this::searchAndAdd;

    /** The first chunk, which never held an item. */
    private final Chunk placeholder;

    // Where a recent producer ran, and the position at which to ask again. Plain: they only steer chunks.
    private int node = -1;
    private long nodeKnownUntil = Long.MIN_VALUE;

    private volatile Chunk head;
    /** The last chunk, or an earlier one. */
    private volatile Chunk tail;

    @SuppressWarnings("NullAway.Init") // moveTail sets the tail
    Lane(int id, int chunkSize, long firstPosition, ManagementPolicy policy, Synchronization sync) {
        this.id = id;
        this.chunkSize = chunkSize;
        this.policy = policy;
        this.sync = sync;
        placeholder = new Chunk(firstPosition - 1, 1, null, sync);
        placeholder.slots[0] = placeholder.slots;
        hint[HINT] = (int) firstPosition;
        this.head = placeholder;
        // Links the VarHandle, which takes memory, before any add can need it with its item in the store.
        moveTail(null, placeholder);
    }

    private void moveTail(@Nullable Chunk from, Chunk to) {
        TAIL.compareAndSet(this, from, to);
    }

    /** The paper's insert. */
    void add(Object item) {
        Chunk last = tail;
        Object[] slots = last.slots;
        int position = hint[HINT];
        int index = position - (int) last.base;
        // A hint outside the chunk becomes slot 0, which is always filled. So a full chunk, a stale hint and
        // a lost race all fail at the CAS, and the JIT knows the way out before the first race. The CAS orders
        // the plain read, which is of the slot before, or of slot 0 itself.
        index &= ~index >> 31 & (index - slots.length) >> 31;
        if (slots[index - (-index >>> 31)] != null && SLOTS.compareAndSet(slots, index, null, item)) {
            // The CAS was the linearization point.
            hint[HINT] = position + 1;
        } else {
            SlowPath.run(searchAndAdd, item);
        }
    }

    private void searchAndAdd(Object item) {
        Chunk last = tail;
        if (hint[HINT] - (int) last.base < last.slots.length) {
            sync.countFailedCas();
        }
        while (!fill(last, item)) {
            Chunk next = after(last);
            if (next != null) {
                moveTail(last, next);
            } else if (append(last, item)) {
                return;
            }
            last = tail;
        }
    }

    private boolean fill(Chunk chunk, Object item) {
        for (int index = firstEmpty(chunk); index < chunk.slots.length; index = firstEmpty(chunk)) {
            // Linearization point of an add.
            if (SLOTS.compareAndSet(chunk.slots, index, null, item)) {
                hint[HINT] = (int) chunk.base + index + 1;
                return true;
            }
            sync.countFailedCas();
        }
        return false;
    }

    /** Returns the first empty slot at some instant of the call, or the length if there was none. */
    private int firstEmpty(Chunk chunk) {
        int index = Math.max(1, Math.min(hint[HINT] - (int) chunk.base, chunk.slots.length));
        if (!chunk.isFilled(index - 1)) {
            index = 1;
        }
        while (chunk.isFilled(index)) {
            index++;
        }
        return index;
    }

    /** The paper's getChunk, with the item already in place. */
    private boolean append(Chunk last, Object item) {
        long base = last.base + last.slots.length;
        if (base >= nodeKnownUntil) {
            node = policy.currentNode();
            nodeKnownUntil = base + ITEMS_A_NODE_CHECK;
        }
        Chunk chunk = new Chunk(base, chunkSize, policy.poolFor(id, node), sync);
        // Plain: the CAS below publishes it.
        chunk.slots[0] = item;
        // Linearization point of an add that opens a chunk.
        if (!last.link(chunk)) {
            sync.countFailedCas();
            return false;
        }
        hint[HINT] = (int) chunk.base + 1;
        moveTail(last, chunk);
        return true;
    }

    /** Takes an item out of order, by first making every present and future owner use a CAS on its slot. */
    boolean remove(Chunk chunk, int index, Object item) {
        while (chunk.item(index) != null) {
            Claim victim = chunk.claim;
            Claim remover = Claim.forRemoval(chunk, victim, index);
            if (chunk.supersede(victim, remover)) {
                return remover.index(chunk) <= index && chunk.takeContested(index, item);
            }
        }
        return false;
    }

    /** Returns a later chunk, skipping none that holds an item, or null if {@code chunk} is the last. */
    @Nullable
    Chunk after(Chunk chunk) {
        Chunk next = chunk.next;
        return next == chunk ? head : next;
    }

    /** Returns the first chunk that is linked, which may be spent. */
    Chunk head() {
        return head;
    }

    /** Returns the first chunk that holds an item, or null if the lane was empty. Unlinks spent chunks on the way. */
    @Nullable
    Chunk oldest() {
        return isUsed() ? SlowPath.call(FIND_OLDEST, this) : null;
    }

    private @Nullable Chunk findOldest() {
        while (true) {
            Chunk first = head;
            int front = first.front();
            if (front < first.slots.length) {
                return first.isFilled(front) ? first : null;
            }
            Chunk next = first.next;
            if (next == null) {
                return null;
            }
            if (next != first && HEAD.compareAndSet(this, first, next)) {
                first.next = first;
            }
        }
    }

    /** Returns {@link #end()} if the lane was empty, and otherwise {@link #NOT_EMPTY}. It leaves the hint's line alone. */
    long endIfEmpty() {
        do {
            Chunk first = head;
            int front = first.front();
            if (front < first.slots.length ? !first.isFilled(front) : first.next == null) {
                return first.base + front;
            }
        } while (oldest() == null);
        return NOT_EMPTY;
    }

    /** Returns whether the lane has ever held an item. */
    boolean isUsed() {
        return placeholder.next != null;
    }

    boolean hasItemBefore(long position) {
        Chunk first = oldest();
        return first != null && first.base + first.front() < position;
    }

    /** Returns the position of the first empty slot at some instant of the call. It only ever grows. */
    long end() {
        Chunk chunk = tail;
        while (true) {
            int index = firstEmpty(chunk);
            Chunk next = index < chunk.slots.length ? null : after(chunk);
            if (next == null) {
                return chunk.base + index;
            }
            chunk = next;
        }
    }

    long size() {
        long end = end();
        long size = 0;
        for (Chunk chunk = oldest(); chunk != null && chunk.base < end; chunk = after(chunk)) {
            size += chunk.count((int) Math.min(end - chunk.base, chunk.slots.length));
        }
        return size;
    }
}
