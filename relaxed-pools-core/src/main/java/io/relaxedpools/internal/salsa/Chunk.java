package io.relaxedpools.internal.salsa;

import static io.relaxedpools.internal.store.Handles.SLOTS;
import static java.util.Objects.requireNonNull;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A run of slots in a lane, and the unit of stealing. An empty slot is null. A taken slot points at the array itself:
 * no item can be mistaken for that, and G1 marks no card for a reference within one region.
 */
final class Chunk {
    private static final VarHandle CLAIM = Handles.field(MethodHandles.lookup(), "claim", Claim.class);
    private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Chunk.class);
    private static final VarHandle SPARE = Handles.field(MethodHandles.lookup(), "spare", Claim.class);

    static {
        // Linking a use of a VarHandle takes memory. Done now, it cannot fail a take that has been announced.
        Chunk chunk = new Chunk(0, 1, null, new Synchronization(ProcessBarrier.NONE));
        chunk.slots[0] = "";
        Claim claim = requireNonNull(Claim.acquire(chunk, chunk.claim, null, requireNonNull(chunk.takeSpare())));
        claim.setFenceFree(true);
        var unused = claim.takeFirst(chunk);
    }

    final Object[] slots;
    /** The lane position of slot 0. */
    final long base;

    private final Synchronization sync;
    volatile Claim claim;
    /** Set once this chunk is full. Points at this chunk once the head has passed it, so garbage forms no chain. */
    volatile @Nullable Chunk next;
    /** A claim that has never been installed, so that items can be taken when they have filled the heap. */
    private volatile @Nullable Claim spare;

    @SuppressWarnings("NullAway.Init") // the claim only stores the reference
    Chunk(long base, int size, @Nullable ConsumerPool pool, Synchronization sync) {
        this.slots = new Object[size];
        this.base = base;
        this.sync = sync;
        this.claim = Claim.assigned(this, pool);
        this.spare = Claim.assigned(this, null);
    }

    /** As a rule a new one, which lies apart from what the producer writes. Returns null if there is no memory. */
    @Nullable
    Claim blankClaim(boolean mayUseSpare) {
        Claim kept = mayUseSpare && sync.lackedMemory ? takeSpare() : null;
        try {
            return kept != null ? kept : Claim.assigned(this, null);
        } catch (OutOfMemoryError e) {
            sync.lackedMemory = true;
            return null;
        }
    }

    boolean hasSpare() {
        return spare != null;
    }

    @Nullable
    Claim takeSpare() {
        return (Claim) SPARE.getAndSet(this, (Claim) null);
    }

    void keepSpare(Claim unused) {
        if (sync.lackedMemory) {
            spare = unused;
        }
    }

    boolean link(Chunk successor) {
        return NEXT.compareAndSet(this, null, successor);
    }

    /** Unlinks the spent chunk after this one, unless it is the last or the links have changed. */
    void cutOut(Chunk spent) {
        Chunk beyond = spent.next;
        if (beyond != null && beyond != spent && NEXT.compareAndSet(this, spent, beyond)) {
            // It still points onwards, for walks that stand on it. An idle owner must not keep that trail alive.
            spent.revokeClaim();
        }
    }

    private void revokeClaim() {
        claim.revoke();
    }

    void countSteal() {
        sync.countSteal();
    }

    void fenceAllThreads() {
        sync.fenceAllThreads();
    }

    boolean isSpent() {
        return front() == slots.length;
    }

    /**
     * An acquiring read, which pairs with the producer's CAS. Not through a {@code VarHandle}, which would make up most of
     * the code to compile. {@link Lanes#isEmpty()} adds the fence that orders it after the caller's writes.
     */
    @Nullable
    Object slot(int index) {
        Object content = slots[index];
        VarHandle.acquireFence();
        return content;
    }

    boolean isFilled(int index) {
        return index < slots.length && slot(index) != null;
    }

    /** Returns the item in a slot, or null if the slot is empty or taken. */
    @Nullable
    Object item(int index) {
        Object item = slot(index);
        return item == slots ? null : item;
    }

    int skipTaken(int from) {
        int index = from;
        while (index < slots.length && slot(index) == slots) {
            index++;
        }
        return index;
    }

    /** Returns an index before which every item has left the store; at rest, the last such index. */
    int front() {
        while (true) {
            Claim current = claim;
            int announced = current.index(this);
            // What an owner announces after a steal does not bind the thief, so it counts only while its claim stands.
            if (claim == current) {
                return skipTaken(announced);
            }
        }
    }

    /** Counts the items in the slots before {@code filled}. */
    int count(int filled) {
        int front = front();
        int count = filled - front;
        for (int index = Math.min(filled, claim.removedBelow) - 1; index > front; index--) {
            if (item(index) == null) {
                count--;
            }
        }
        return Math.max(0, count);
    }

    /** Replaces the claim (line 116), which the caller has seen stand. Returns whether it still did. */
    boolean supersede(Claim victim, Claim successor) {
        // Settling the victim's index first keeps a chain of unfinished steals to one link.
        victim.index(this);
        if (!CLAIM.compareAndSet(this, victim, successor)) {
            sync.countFailedCas();
            return false;
        }
        victim.revoke();
        return true;
    }

    /** Takes a contested slot. On success, this is the linearization point unless the slot was announced before. */
    boolean takeContested(int index, Object item) {
        if (markTaken(slots, index, item)) {
            return true;
        }
        sync.countFailedCas();
        return false;
    }

    private static boolean markTaken(Object[] slots, int index, Object item) {
        return SLOTS.compareAndSet(slots, index, item, slots);
    }
}
