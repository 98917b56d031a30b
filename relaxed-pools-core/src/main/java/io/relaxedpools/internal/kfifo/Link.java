package io.relaxedpools.internal.kfifo;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A run of consecutive segments in a {@link Chain}: one block, or a ring of them. */
abstract sealed class Link permits Block, Ring {
    /** The answer of a link that holds no item and will never take another. */
    static final Object DRAINED = new Object();

    private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Link.class);

    /** Null in the last link, and the link itself once the head has left it. */
    private volatile @Nullable Link next;

    /** Adds the item, or returns false if every slot that this link will ever have is filled. */
    abstract boolean offer(Object item);

    /**
     * Finds an item of the head segment. All earlier links must be drained.
     *
     * @param take whether to take the item as well
     * @return the item, null if the whole queue was empty at some instant of the call, or {@link #DRAINED}
     */
    abstract @Nullable Object first(boolean take);

    /** Makes the link to follow this one, which has refused an offer. */
    abstract Link successor();

    /** Returns this link's first block after {@code previous}, its very first for null, or null if there is none. */
    abstract @Nullable Block blockAfter(@Nullable Block previous);

    /** Lets go of one of this link's blocks that is {@linkplain #isHollow() hollow}, if it can. */
    abstract void drop(Block hollow);

    /** Returns whether nothing but holes is left, for good. Polls would pass such a link, but there may be none. */
    abstract boolean isHollow();

    final @Nullable Link next() {
        return next;
    }

    final boolean replaceNext(@Nullable Link expected, Link replacement) {
        return NEXT.compareAndSet(this, expected, replacement);
    }

    /** Stops a dead link in the old generation from keeping all later ones alive. */
    final void linkToSelf() {
        next = this;
    }
}
