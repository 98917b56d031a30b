package io.relaxedpools.internal.salsa;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.SlowPath;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One of the paper's producers: its chunks in the order in which they were filled, whoever owns them. */
final class Lane {
    private static final VarHandle HEAD = Handles.field(MethodHandles.lookup(), "head", Chunk.class);
    private static final VarHandle TAIL = Handles.field(MethodHandles.lookup(), "tail", Chunk.class);

    final int id;
    private final int chunkSize;
    private final ManagementPolicy policy;
    private final Synchronization sync;
    /**
     * Every position below this is filled. Only a hint, which a slow producer may set back. Release and acquire make
     * the skipped slots visible to whoever sees a later one filled.
     */
    private final PaddedLong filled;

    private final java.util.function.Consumer<Object> searchAndAdd = this::searchAndAdd;

    private volatile Chunk head;
    /** The last chunk, or an earlier one. */
    private volatile Chunk tail;

    Lane(int id, int chunkSize, long firstPosition, ManagementPolicy policy, Synchronization sync) {
        this.id = id;
        this.chunkSize = chunkSize;
        this.policy = policy;
        this.sync = sync;
        this.filled = PaddedLong.of(firstPosition);
        Chunk placeholder = new Chunk(firstPosition, 0, null, sync);
        this.head = placeholder;
        this.tail = placeholder;
    }

    /** The paper's insert. */
    void add(Object item) {
        Chunk last = tail;
        long hint = filled.getAcquire() - last.base;
        // Clamped, so that a full chunk and a lost race fail alike and the JIT knows the way out before the first race.
        int index = Math.max(0, Math.min(last.slots.length - 1, (int) hint));
        if (last.slots.length == 0 || hint != (int) hint || !fillSlot(last, index, item)) {
            SlowPath.run(searchAndAdd, item);
        }
    }

    private void searchAndAdd(Object item) {
        Chunk last = tail;
        if (hint(last) < last.slots.length) {
            sync.countFailedCas();
        }
        while (!fill(last, item)) {
            Chunk next = after(last);
            if (next != null) {
                TAIL.compareAndSet(this, last, next);
            } else if (append(last, item)) {
                return;
            }
            last = tail;
        }
    }

    private boolean fill(Chunk chunk, Object item) {
        Object[] slots = chunk.slots;
        for (int index = hint(chunk); index < slots.length; index++) {
            // Acquire, for the same reason as the hint; a stale null only costs a failed CAS.
            if (SLOTS.getAcquire(slots, index) == null) {
                if (fillSlot(chunk, index, item)) {
                    return true;
                }
                sync.countFailedCas();
            }
        }
        return false;
    }

    private boolean fillSlot(Chunk chunk, int index, Object item) {
        // Linearization point of an add.
        if (SLOTS.compareAndSet(chunk.slots, index, null, item)) {
            filled.setRelease(chunk.base + index + 1);
            return true;
        }
        return false;
    }

    private int hint(Chunk chunk) {
        return (int) Math.max(0, Math.min(filled.getAcquire() - chunk.base, chunk.slots.length));
    }

    /** The paper's getChunk, with the item already in place. */
    private boolean append(Chunk last, Object item) {
        ConsumerPool pool = policy.poolFor(id);
        Chunk chunk = new Chunk(last.base + last.slots.length, chunkSize, pool, sync);
        Claim assignment = chunk.claim;
        // Plain: the CAS below publishes it.
        chunk.slots[0] = item;
        // Linearization point of an add that opens a chunk.
        if (!last.link(chunk)) {
            sync.countFailedCas();
            return false;
        }
        filled.setRelease(chunk.base + 1);
        TAIL.compareAndSet(this, last, chunk);
        if (pool != null) {
            pool.enlist(id, assignment);
        }
        return true;
    }

    /** Makes the caller the owner of one of this lane's chunks, and takes the chunk off the list that it was on. */
    @Nullable
    Claim acquire(Chunk chunk, Claim victim, @Nullable ConsumerPool pool) {
        Claim claim = Claim.acquire(chunk, victim, pool);
        if (claim != null) {
            victim.unlist(id);
        }
        return claim;
    }

    /** Takes an item out of order, by first making every present and future owner use a CAS on its slot. */
    boolean remove(Chunk chunk, int index, Object item) {
        while (chunk.item(index) != null) {
            Claim victim = chunk.claim;
            Claim remover = Claim.forRemoval(chunk, victim, index);
            if (chunk.supersede(victim, remover)) {
                victim.unlist(id);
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

    /** Returns the first chunk that holds an item, or null if the lane was empty. Unlinks spent chunks on the way. */
    @Nullable
    Chunk oldest() {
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

    boolean hasItemBefore(long position) {
        Chunk first = oldest();
        return first != null && first.base + first.front() < position;
    }

    /** Returns the position of the first empty slot at some instant of the call. It only ever grows. */
    long end() {
        Chunk chunk = tail;
        while (true) {
            int index = hint(chunk);
            while (chunk.isFilled(index)) {
                index++;
            }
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
