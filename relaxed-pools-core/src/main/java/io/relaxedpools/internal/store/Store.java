package io.relaxedpools.internal.store;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A non-blocking bag of items: all that an algorithm supplies. Waiting, waking and exact capacity are built on top.
 *
 * <p>Any thread may call any method without registering. Items are never null, and one object may be added many
 * times. Each addition leaves exactly once, through a poll or {@link Cursor#remove()}, and the store then holds no
 * reference to it. No item waits for ever behind newer ones, whatever other consumers do or fail to do.
 *
 * <p>Two things are easy to miss. One pass over several parts does not prove that the store was empty. And a node that
 * has left the structure should point at itself, or a dead one in the old generation keeps all later ones alive.
 *
 * @param <E> the type of the items
 */
public interface Store<E> {

    /**
     * Adds an item. The write that makes it visible is a volatile write or a CAS, so it is ordered before the caller's
     * next volatile read: wake-ups and shutdown rely on that. If this throws, the item was not added.
     */
    void add(E item);

    /** Does what {@link #add} does, but not where the calling consumer would take it ahead of other threads' items. */
    default void addBehindOthers(E item) {
        add(item);
    }

    /** Takes an item, or returns null if the store was empty at some instant of the call. */
    @Nullable
    E poll();

    /**
     * Returns true only if the store was empty at some instant of the call, judged by reads that no earlier volatile
     * write of the caller can pass. It may return false while another operation is under way, but never at rest.
     */
    boolean isEmpty();

    /** Returns the number of items: exact at rest, otherwise an estimate that is never negative. */
    long size();

    /** Starts a walk over the items. */
    Cursor<E> cursor();

    /**
     * Gives the calling thread, a long-lived consumer, whatever private state the algorithm keeps for one.
     *
     * @param node the NUMA node that the thread runs on, an index for {@link StoreSettings#distance()}
     */
    default Taker<E> attach(int node) {
        return this::poll;
    }

    /** Returns how many times a consumer took work that belonged to another. */
    default long steals() {
        return 0;
    }

    /** Returns how many CASes lost a race. */
    long failedCas();

    /** Returns the segment size in use, or 0 if the algorithm has none. */
    default int k() {
        return 0;
    }

    /** Fixes the segment size from now on; ignored by an algorithm that has none. */
    default void setK(int k) {}

    /** Lets the segment size follow the contention from now on; ignored by an algorithm that has none. */
    default void adaptK() {}

    /** Returns whether busy consumers take without a fence, at the price of a process-wide barrier for thieves. */
    default boolean fenceFree() {
        return false;
    }

    /** Counts items by a walk, but stops at the given number. Unlike {@link #size()}, it misses none that stays. */
    default int countUpTo(int most) {
        int count = 0;
        for (Cursor<E> cursor = cursor(); count < most && cursor.next() != null; ) {
            count++;
        }
        return count;
    }

    /** Removes one item that matches, and returns whether there was one. */
    default boolean removeFirst(Predicate<? super E> matches) {
        Cursor<E> cursor = cursor();
        for (E item = cursor.next(); item != null; item = cursor.next()) {
            if (matches.test(item) && cursor.remove()) {
                return true;
            }
        }
        return false;
    }
}
