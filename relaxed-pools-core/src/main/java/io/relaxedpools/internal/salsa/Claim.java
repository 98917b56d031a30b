package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One period of ownership of a chunk: the paper's node, with its identity as the owner's tag. Only the thread that made
 * a claim takes through it. A claim that nobody takes through just says whose pool the chunk belongs to.
 */
final class Claim {
    private static final int UNSETTLED = -1;
    private static final VarHandle INDEX = Handles.field(MethodHandles.lookup(), "index", int.class);

    private static final BiFunction<Claim, Chunk, Claim> SETTLE = Claim::settle;
    private static final BiFunction<Claim, Chunk, Boolean> TAKE_ANNOUNCED = Claim::takeAnnounced;

    /** The owner's pool; null if the owner is a thread without a consumer, or nobody. Plain, as {@link #succeed} says. */
    @Nullable
    ConsumerPool pool;
    /**
     * Whether a consumer is working through the chunk under this claim. Cleared if it turns to another of the lane. Plain: it
     * only steers other consumers, who take over a lane that makes no progress.
     */
    boolean working;
    /** A cursor may be removing any slot below this. Inherited by every later claim. */
    int removedBelow;

    /**
     * Cleared when the claim is superseded (line 132) or its spent chunk is cut out, so that an idle owner retains
     * no trail of chunks. Plain: a thread that misses the clearing finds out from {@link Chunk#claim}, or finds no item.
     */
    private @Nullable Chunk chunk;
    /** All ones until then, so that the owner's fast path needs no branch to give up. Plain, for the same reason. */
    int liveMask = -1;
    /** The predecessor, until the first index has been worked out from it. */
    private volatile @Nullable Claim previous;
    /** The next slot to take: the paper's idx + 1. */
    private volatile int index;
    /** Whether the owner may be announcing without a fence. */
    private volatile boolean fenceFree;
    /** Slots below this are taken by CAS. Confined to the owner. */
    private int contestedBelow;

    private Claim(Chunk chunk, @Nullable ConsumerPool pool) {
        this.chunk = chunk;
        this.pool = pool;
    }

    static Claim assigned(Chunk chunk, @Nullable ConsumerPool pool) {
        return new Claim(chunk, pool);
    }

    static Claim forRemoval(Chunk chunk, Claim victim, int slot) {
        return new Claim(chunk, null).succeed(victim, null, slot + 1);
    }

    /** For a claim that no other thread knows yet. The CAS that installs it publishes these fields. */
    private Claim succeed(Claim victim, @Nullable ConsumerPool owner, int removing) {
        pool = owner;
        working = owner != null;
        removedBelow = Math.max(victim.removedBelow, removing);
        previous = victim;
        index = UNSETTLED;
        return this;
    }

    /** Makes the caller the chunk's owner (lines 108–133); returns null if {@code victim} no longer stands. */
    static @Nullable Claim acquire(Chunk chunk, Claim victim, @Nullable ConsumerPool pool) {
        return acquire(chunk, victim, pool, new Claim(chunk, null));
    }

    static @Nullable Claim acquire(Chunk chunk, Claim victim, @Nullable ConsumerPool pool, Claim blank) {
        Claim claim = blank.succeed(victim, pool, 0);
        if (!chunk.supersede(victim, claim)) {
            claim.previous = null;
            chunk.keepSpare(claim);
            return null;
        }
        if (victim.pool != null && victim.pool != pool) {
            chunk.countSteal();
        }
        claim.contestedBelow = Math.max(claim.removedBelow, claim.index(chunk) + 1);
        return claim;
    }

    @Nullable
    Chunk chunk() {
        return chunk;
    }

    void revoke() {
        liveMask = 0;
        chunk = null;
    }

    boolean isAtWorkFor(ConsumerPool consumer) {
        return working && pool == consumer;
    }

    boolean isAtWorkBeside(ConsumerPool consumer) {
        return working && pool != consumer;
    }

    boolean stands() {
        Chunk owned = chunk;
        return owned != null && owned.claim == this;
    }

    /** Returns the next slot to take, first working it out (line 119) if the thief has not got that far. */
    int index(Chunk owned) {
        if (index == UNSETTLED) {
            var unused = SlowPath.call(SETTLE, this, owned);
        }
        return index;
    }

    private Claim settle(Chunk owned) {
        Claim victim = previous;
        if (victim != null) {
            // The owner sets this flag before it next checks its claim, and the claim is gone before the flag is read
            // here. So either it takes nothing without a fence, or the barrier runs.
            if (victim.fenceFree) {
                owned.fenceAllThreads();
            }
            INDEX.compareAndSet(this, UNSETTLED, owned.skipTaken(victim.index));
            previous = null;
        }
        return this;
    }

    /**
     * Takes the first item after {@link #acquire}, even if the chunk has been stolen again (lines 123–134). Thieves
     * that keep stealing from each other therefore still take an item each time. After a null, {@link #take()} may find the next.
     */
    @Nullable
    Object takeFirst(Chunk owned) {
        int slot = index;
        Object item = slot < owned.slots.length ? owned.slot(slot) : null;
        return item != null && commit(owned, owned.slots, slot) ? item : null;
    }

    /** The paper's takeTask. Returns null if the chunk has run dry or been stolen. */
    @Nullable
    Object take() {
        for (Chunk owned = chunk; owned != null; owned = chunk) {
            int slot = nextSlot();
            Object item = slot < owned.slots.length ? takeAt(owned.slots, slot) : null;
            // A slot that was announced and then lost may have gone to a cursor, so the next one is worth a try.
            if (item != null || nextSlot() == slot) {
                return item;
            }
        }
        return null;
    }

    /** For the owner, who alone writes the index once it is settled. */
    int nextSlot() {
        return index;
    }

    /** One attempt at the {@link #nextSlot()}, for an owner that has it and the chunk's slots at hand. */
    @Nullable
    Object takeAt(Object[] slots, int slot) {
        // With the fence, an acquiring read: it pairs with the producer's CAS, and publishes the item's fields.
        // Emptiness is not decided here.
        Object item = slots[slot];
        VarHandle.acquireFence();
        Chunk owned = chunk;
        // Line 88: only an operation that began before the steal may contend with the thief.
        return item != null && owned != null && owned.claim == this && commit(owned, slots, slot) ? item : null;
    }

    /** Lines 90–97. The announcement is the linearization point of a take, if the claim stands at that moment. */
    private boolean commit(Chunk owned, Object[] slots, int slot) {
        if (fenceFree) {
            // HotSpot's compilers move no load ahead of an opaque store, though the memory model would let them. The
            // CPU may, on x86 as on ARM, but the thief's barrier lands either after the store, which the thief then
            // sees, or before the load, which then sees the thief.
            INDEX.setOpaque(this, slot + 1);
        } else {
            index = slot + 1;
        }
        if (owned.claim == this && slot >= contestedBelow) {
            // Plain: the announcement has settled who gets the item. Whoever still reads it in the slot takes the
            // chunk for non-empty, and learns better from the index.
            slots[slot] = slots;
            return true;
        }
        return Boolean.TRUE.equals(SlowPath.call(TAKE_ANNOUNCED, this, owned));
    }

    private boolean takeAnnounced(Chunk owned) {
        int slot = index - 1;
        Object item = owned.item(slot);
        return item != null && owned.takeContested(slot, item);
    }

    /** Switches between the two fast paths. The volatile write also publishes all earlier announcements. */
    void setFenceFree(boolean on) {
        fenceFree = on;
    }

    boolean isFenceFree() {
        return fenceFree;
    }
}
