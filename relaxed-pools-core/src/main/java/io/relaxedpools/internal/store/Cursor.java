package io.relaxedpools.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * One thread's weakly consistent walk over a store. It meets each item that stays for the whole walk exactly once, and
 * no item twice. Where the algorithm has an order, it goes oldest first.
 *
 * @param <E> the type of the items
 */
public interface Cursor<E> {

    /** Returns the next item without taking it, or null at the end. */
    @Nullable
    E next();

    /**
     * Takes the very addition that {@link #next()} last returned, unless a poll or another cursor won it.
     *
     * @return whether this call took it
     */
    boolean remove();

    /** Returns how many empty slots the walk has passed so far, where that is not bounded by the items. */
    default long skipped() {
        return 0;
    }
}
