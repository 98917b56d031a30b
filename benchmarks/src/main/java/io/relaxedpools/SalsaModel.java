package io.relaxedpools;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Padded;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.Iterator;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * SALSA's fast paths for one producer and one consumer, with switches for the paper's mechanisms that the library does
 * without. It only offers and polls.
 *
 * <p>Nothing is stolen and nobody parks, so no variant pays for what would make it safe in the library: hazard pointers,
 * a lane's change of owner, or a {@code membarrier}. A gain measured here is an upper bound.
 *
 * <p>It is outside {@code io.relaxedpools.bench} because the simulator charges no code in there.
 */
@NullMarked
public final class SalsaModel extends AbstractQueue<Object> {
    private static final int CHUNK_SIZE = 1024;
    /** More than the harness's backlog needs, so that the producer always finds a spare. */
    private static final int SPARES = 80;
    /** As in SALSA, a consumer that has caught up lets a batch build up. */
    private static final long PAUSE_NANOS = 30_000;

    /** How the producer fills a slot. */
    public enum Insert {
        /** As in the library. */
        CAS,
        /** Keeps the fence that a submitter needs before it looks for parked consumers. */
        STORE_FENCE,
        /** As in the paper. */
        STORE
    }

    /** How the consumer announces a slot: the two values of the library's {@code fence} setting. */
    public enum Take {
        FENCE,
        NO_FENCE
    }

    /** Where the slots of the producer's next chunk come from. */
    public enum Chunks {
        /** The producer allocates them, as in the library. */
        FRESH,
        /** The consumer allocates them. */
        FROM_CONSUMER,
        /** They are reused, and the consumer clears them. */
        CONSUMER_CLEARS,
        /** They are reused, and the producer clears them. */
        PRODUCER_CLEARS
    }

    private final Producer producer;
    private final Consumer consumer;

    public SalsaModel(Insert insert, Take take, Chunks chunks) {
        SpscQueue<Object[]> spares = new SpscQueue<>(2 * SPARES);
        for (int i = 0; chunks != Chunks.FRESH && i < SPARES; i++) {
            spares.add(new Object[CHUNK_SIZE]);
        }
        Chunk placeholder = new Chunk(new Object[CHUNK_SIZE]);
        producer = new Producer(insert, chunks, spares, placeholder);
        consumer = new Consumer(take, chunks, spares, placeholder);
    }

    @Override
    public boolean offer(Object item) {
        producer.add(item);
        return true;
    }

    @Override
    public @Nullable Object poll() {
        Object item = consumer.take();
        return item != null ? item : consumer.takeAfterPause();
    }

    @Override
    public Object peek() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Iterator<Object> iterator() {
        throw new UnsupportedOperationException();
    }

    @Override
    public int size() {
        throw new UnsupportedOperationException();
    }

    /** A loop, since the simulator does not see into {@code Arrays.fill}. Plain: the caller alone has the slots. */
    private static Object[] cleared(Object[] slots) {
        @Nullable Object[] target = slots;
        for (int i = 0; i < target.length; i++) {
            target[i] = null;
        }
        return slots;
    }

    private static final class Chunk {
        final Object[] slots;
        /** Never set. It stands for the claim, which a take reads before and after its announcement. */
        volatile boolean stolen;

        volatile @Nullable Chunk next;

        Chunk(Object[] slots) {
            this.slots = slots;
        }
    }

    /** One thread's place in the queue, confined to that thread. */
    private abstract static class End extends Padded {
        final Chunks chunks;
        final SpscQueue<Object[]> spares;
        Chunk chunk;
        Object[] slots;
        int index = CHUNK_SIZE;
        /** Only the consumer's is used. It is what a thief would read. */
        @SuppressWarnings("unused")
        volatile int announced;

        End(Chunks chunks, SpscQueue<Object[]> spares, Chunk placeholder) {
            this.chunks = chunks;
            this.spares = spares;
            chunk = placeholder;
            slots = placeholder.slots;
        }

        static VarHandle announcedHandle() {
            return Handles.field(MethodHandles.lookup(), "announced", int.class);
        }
    }

    /** Keeps whatever the heap holds next off the lines of an {@link End}. */
    @SuppressWarnings("unused")
    private abstract static class PaddedEnd extends End {
        private long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15;

        PaddedEnd(Chunks chunks, SpscQueue<Object[]> spares, Chunk placeholder) {
            super(chunks, spares, placeholder);
        }
    }

    private static final class Producer extends PaddedEnd {
        private final Insert insert;

        Producer(Insert insert, Chunks chunks, SpscQueue<Object[]> spares, Chunk placeholder) {
            super(chunks, spares, placeholder);
            this.insert = insert;
        }

        void add(Object item) {
            int slot = index;
            if (slot == CHUNK_SIZE) {
                append(item);
                return;
            }
            Object[] target = slots;
            Insert how = insert;
            if (how == Insert.CAS) {
                // A shared lane checks its hint against the slot before. Plain: this thread filled it.
                if (target[slot - 1] == null || !SLOTS.compareAndSet(target, slot, null, item)) {
                    throw new IllegalStateException("the model has room for one producer");
                }
            } else {
                // Nobody else fills the slot, and the release pairs with the consumer's acquiring read.
                SLOTS.setRelease(target, slot, item);
                if (how == Insert.STORE_FENCE) {
                    VarHandle.fullFence();
                }
            }
            index = slot + 1;
        }

        private void append(Object item) {
            Object[] spare = chunks == Chunks.FRESH ? null : spares.poll();
            if (spare == null) {
                slots = new Object[CHUNK_SIZE];
            } else {
                slots = chunks == Chunks.PRODUCER_CLEARS ? cleared(spare) : spare;
            }
            // Plain: the volatile link publishes it.
            slots[0] = item;
            index = 1;
            Chunk last = chunk;
            chunk = new Chunk(slots);
            last.next = chunk;
        }
    }

    private static final class Consumer extends PaddedEnd {
        private static final VarHandle ANNOUNCED = announcedHandle();

        private final boolean fenced;

        Consumer(Take take, Chunks chunks, SpscQueue<Object[]> spares, Chunk placeholder) {
            super(chunks, spares, placeholder);
            fenced = take == Take.FENCE;
        }

        @Nullable
        Object take() {
            if (index == CHUNK_SIZE && !advance()) {
                return null;
            }
            int slot = index;
            Object[] source = slots;
            Chunk owned = chunk;
            // With the fence, an acquiring read: it pairs with the producer's CAS or release.
            Object item = source[slot];
            VarHandle.acquireFence();
            if (item == null || owned.stolen) {
                return null;
            }
            if (fenced) {
                announced = slot + 1;
            } else {
                // Opaque: no thief reads it.
                ANNOUNCED.setOpaque((End) this, slot + 1);
            }
            if (owned.stolen) {
                return null;
            }
            // Plain: the producer only tests it for null, until it gets the slots back through the spares.
            source[slot] = source;
            index = slot + 1;
            return item;
        }

        @Nullable
        Object takeAfterPause() {
            SpinPolicy.pause(PAUSE_NANOS);
            return take();
        }

        /** The link shows that the producer has left the chunk, so its slots may go back. */
        private boolean advance() {
            Chunk next = chunk.next;
            if (next == null) {
                return false;
            }
            switch (chunks) {
                case FRESH -> {}
                case FROM_CONSUMER -> spares.offer(new Object[CHUNK_SIZE]);
                case CONSUMER_CLEARS -> spares.offer(cleared(slots));
                case PRODUCER_CLEARS -> spares.offer(slots);
            }
            // A dead chunk in the old generation would otherwise keep all later ones alive.
            chunk.next = null;
            chunk = next;
            slots = next.slots;
            index = 0;
            return true;
        }
    }
}
