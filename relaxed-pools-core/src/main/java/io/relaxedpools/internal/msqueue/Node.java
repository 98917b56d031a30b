package io.relaxedpools.internal.msqueue;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A node of {@link MsQueueStore}, and the transitions that it can make. */
final class Node<E> {
    private static final VarHandle CONTENT = Handles.field(MethodHandles.lookup(), "content", Object.class);
    private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Node.class);
    private static final Object REMOVED = new Object();

    /** The item; null once polled, and {@link #REMOVED} once a cursor took it. */
    private volatile @Nullable Object content;

    private volatile @Nullable Node<E> next;

    /** One more than that of the node added before. Plain: fixed before the CAS that publishes the node. */
    int number;

    Node(@Nullable E item) {
        CONTENT.set(this, item); // plain: the CAS in append publishes the node
    }

    /** Returns the item, or null if the node is dead. */
    @SuppressWarnings("unchecked")
    @Nullable
    E item() {
        Object seen = content;
        return seen == REMOVED ? null : (E) seen;
    }

    boolean isRemoved() {
        return content == REMOVED;
    }

    @Nullable
    Node<E> next() {
        return next;
    }

    /** Links an unpublished node after this one, if this is the last. */
    boolean append(Node<E> node) {
        node.number = number + 1;
        return NEXT.compareAndSet(this, null, node);
    }

    boolean poll(E item) {
        return CONTENT.compareAndSet(this, item, null);
    }

    boolean remove() {
        E item = item();
        return item != null && CONTENT.compareAndSet(this, item, REMOVED);
    }

    /** Unlinks a removed node, if it directly follows this one. */
    void skip(Node<E> removed, Node<E> itsNext) {
        NEXT.compareAndSet(this, removed, itsNext);
    }

    /** Links a former head to itself. */
    void retire() {
        // Release: whoever sees this link also sees the head's move, and the link that it replaces is still valid.
        NEXT.setRelease(this, this);
    }
}
