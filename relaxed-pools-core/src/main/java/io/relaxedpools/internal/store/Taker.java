package io.relaxedpools.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * A long-lived consumer's way into a store, used only by the thread that attached it. Whatever the store has set aside
 * for this consumer stays within reach of all others, also when the thread blocks for ever.
 *
 * @param <E> the type of the items
 */
@FunctionalInterface
public interface Taker<E> {

    /** Does what {@link Store#poll()} does. */
    @Nullable
    E poll();

    /**
     * Returns a taker of the items that are at hand. Its null says nothing about the store, and is to be followed by this
     * taker's {@link #poll()}.
     */
    default Taker<E> atHand() {
        return this;
    }

    /** Gives up the consumer's private state. The taker is not used afterwards. */
    default void detach() {}
}
