package io.relaxedpools.atomic;

import io.relaxedpools.atomic.internal.Contention;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Treiber's unbounded lock-free stack, with its one CAS under a {@link ContentionPolicy} as in §3.3 of Dice, Hendler
 * and Mirsky. All operations are linearizable. The methods behave as those of {@link java.util.Deque} do.
 *
 * @param <E> the type of the items, which are never null
 */
public final class TreiberStack<E> {
    private static final VarHandle TOP = Fields.find(MethodHandles.lookup(), "top", Node.class);

    /** Never reused, so a CAS cannot mistake an old top for the current one. */
    private static final class Node<E> {
        final E item;

        // Plain: fixed before the CAS that publishes the node.
        @Nullable
        Node<E> below;

        Node(E item) {
            this.item = item;
        }
    }

    private final Contention contention;
    private volatile @Nullable Node<E> top;

    /** Makes an empty stack under {@link ContentionPolicy#auto()}. */
    public TreiberStack() {
        this(ContentionPolicy.auto());
    }

    /** Makes an empty stack under the given policy. */
    public TreiberStack(ContentionPolicy policy) {
        contention = Contention.of(policy);
    }

    /**
     * Puts an item on top.
     *
     * @throws NullPointerException if the item is null
     */
    public void push(E item) {
        Node<E> node = new Node<>(Objects.requireNonNull(item, "item"));
        do {
            contention.beforeRead();
            node.below = top;
        } while (!contention.afterCas(TOP.compareAndSet(this, node.below, node))); // linearization point
    }

    /** Takes the top item, or returns null if the stack is empty. */
    public @Nullable E poll() {
        while (true) {
            contention.beforeRead();
            Node<E> node = top; // linearization point if null
            if (node == null) {
                contention.skipCas();
                return null;
            }
            if (contention.afterCas(TOP.compareAndSet(this, node, node.below))) { // linearization point
                return node.item;
            }
        }
    }

    /**
     * Takes the top item.
     *
     * @throws NoSuchElementException if the stack is empty
     */
    public E pop() {
        E item = poll();
        if (item == null) {
            throw new NoSuchElementException("the stack is empty");
        }
        return item;
    }

    /** Returns the top item without taking it, or null if the stack is empty. Never waits. */
    public @Nullable E peek() {
        Node<E> node = top;
        return node == null ? null : node.item;
    }

    /** Returns whether the stack is empty. Never waits. */
    public boolean isEmpty() {
        return top == null;
    }
}
