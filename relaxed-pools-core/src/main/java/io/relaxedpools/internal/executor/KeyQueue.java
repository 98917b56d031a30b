package io.relaxedpools.internal.executor;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The tasks of one key: the list of Michael and Scott, "Simple, Fast, and Practical Non-Blocking and Blocking Concurrent
 * Queue Algorithms" (1996), with one consumer at a time. The queue itself waits in the store, as one entry.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>Until it is closed it is in the store, or has one <em>owner</em>: the worker that took it from there, or a caller
 *       that runs a task in place. Only the owner runs its tasks, in the order of the slots, and it puts the queue back
 *       only after a task has ended. The store orders each owner after the last.
 *   <li>A slot goes from empty to an entry to taken, once, and the filled slots form a prefix. Whoever takes a slot has
 *       its entry: the owner, a purge, a stop, or a submitter that withdraws it.
 *   <li>It is closed by a mark where the next entry would go, so an append and a close exclude each other. A key gets a
 *       new queue only after its last is closed.
 *   <li>Every chunk leads to all later ones that hold an entry.
 * </ol>
 *
 * <p>It departs from the paper in the closing, in taking from the middle, and in that the tail is only a hint. Its nodes
 * are arrays: among many keys, a node for each task would cost the owner one cache miss after another.
 */
final class KeyQueue implements Runnable {
    private static final Object TAKEN = new Object();
    private static final Object CLOSED = new Object();

    /** Closes a queue whose last chunk is full. */
    private static final Chunk END = new Chunk(CLOSED, 1);

    private static final int FIRST_CHUNK = 2;
    private static final int LARGEST_CHUNK = 32;

    static {
        // Linking a use of a VarHandle takes memory. Done now, it cannot fail an owner.
        Chunk rehearsal = new Chunk(TAKEN, 1);
        rehearsal.replace(0, rehearsal.get(0), TAKEN);
        rehearsal.link(END);
    }

    final TaskKey key;

    /** Set once it has a place in the store or an owner. Until then only its maker may use it. */
    volatile boolean open;

    /** Whether it waits in the store. Plain, as it is only for the gauges. */
    boolean queued;

    /** No chunk before it holds an entry. The owner moves it now and then. */
    private volatile Chunk head;

    /** Plain: any chunk will do, by invariant 4. Its slots are final, and the CAS decides. */
    private @Nullable Chunk tail;

    private static final class Chunk {
        private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Chunk.class);

        private final @Nullable Object[] slots;

        /** All slots below it are filled. Plain: so they are for any earlier value. */
        private int filled;

        private volatile @Nullable Chunk next;

        Chunk(Object first, int size) {
            // Plain: whatever publishes the chunk publishes this.
            @Nullable Object[] made = new Object[size];
            made[0] = first;
            slots = made;
        }

        @Nullable
        Object get(int index) {
            return SLOTS.getVolatile(slots, index);
        }

        boolean replace(int index, @Nullable Object expected, Object content) {
            return SLOTS.compareAndSet(slots, index, expected, content);
        }

        boolean link(Chunk successor) {
            return NEXT.compareAndSet(this, (Chunk) null, successor);
        }
    }

    /** Takes the first entry, or null for a queue whose owner brings its own task. */
    KeyQueue(TaskKey key, @Nullable Runnable first) {
        this.key = key;
        this.head = new Chunk(first != null ? first : TAKEN, FIRST_CHUNK);
    }

    /** Returns false if it is closed. Either CAS is the linearization point. */
    boolean append(Runnable entry) {
        Chunk chunk = last();
        while (true) {
            for (int index = chunk.filled; index < chunk.slots.length; index++) {
                if (chunk.get(index) == null && chunk.replace(index, null, entry)) {
                    chunk.filled = index + 1;
                    return true;
                }
                if (chunk.get(index) == CLOSED) {
                    return false;
                }
            }
            Chunk next = chunk.next;
            if (next == null) {
                Chunk fresh = new Chunk(entry, Math.min(LARGEST_CHUNK, 4 * chunk.slots.length));
                if (chunk.link(fresh)) {
                    tail = fresh;
                    return true;
                }
            } else {
                chunk = next;
            }
        }
    }

    private Chunk last() {
        Chunk hint = tail;
        return hint != null ? hint : head;
    }

    boolean isClosed() {
        for (Chunk chunk = last(); chunk != null; chunk = chunk.next) {
            for (int index = chunk.filled; index < chunk.slots.length; index++) {
                Object content = chunk.get(index);
                if (content == null || content == CLOSED) {
                    return content == CLOSED;
                }
            }
        }
        return false;
    }

    @Override
    public void run() {
        throw new IllegalStateException("a worker takes a turn at a key's queue, and does not run it");
    }

    /** A position in a queue, for one thread. It allocates nothing. */
    static final class Cursor {
        private Chunk chunk = END;
        private int index;

        /** The chunk before, while this one has shown nothing but taken slots. */
        private @Nullable Chunk beforeSpent;

        /** Only keeps the compiler from dropping the loads of {@link #prefetch}. */
        @SuppressWarnings("unused")
        private int prefetched;

        Cursor start(KeyQueue queue) {
            chunk = queue.head;
            index = 0;
            beforeSpent = null;
            return this;
        }

        Cursor copy() {
            Cursor copy = new Cursor();
            copy.chunk = chunk;
            copy.index = index;
            return copy;
        }

        void clear() {
            chunk = END;
            index = 0;
            beforeSpent = null;
        }

        /** Moves to the first entry from here on and returns it, or null at the end. It unlinks spent chunks. */
        @Nullable
        Runnable peek() {
            while (true) {
                for (; index < chunk.slots.length; index++) {
                    Object content = chunk.get(index);
                    if (content != TAKEN) {
                        beforeSpent = null;
                        return content == CLOSED ? null : (Runnable) content;
                    }
                }
                Chunk next = chunk.next;
                if (next == null) {
                    return null;
                }
                if (beforeSpent != null) {
                    beforeSpent.next = next;
                } else {
                    beforeSpent = chunk;
                }
                chunk = next;
                index = 0;
                prefetch();
            }
        }

        /** Touches the chunk's tasks together, so that their cache misses overlap. Plain, as the result is unused. */
        private void prefetch() {
            int count = 0;
            for (Object content : chunk.slots) {
                count += content instanceof Runnable ? 1 : 0;
            }
            prefetched = count;
        }

        /** Leaves the entry that {@link #peek} returned where it is. */
        void skip() {
            index++;
        }

        /** Takes the entry that {@link #peek} returned, unless another has. The linearization point of a take. */
        boolean take(Runnable entry) {
            return chunk.replace(index, entry, TAKEN);
        }

        /** For the owner, after {@link #peek} has found nothing. Returns false if an entry has come since. */
        boolean close() {
            return index < chunk.slots.length ? chunk.replace(index, null, CLOSED) : chunk.link(END);
        }

        /** For the owner, who has skipped nothing. */
        void moveHeadOf(KeyQueue queue) {
            queue.head = chunk;
        }
    }
}
