package io.relaxedpools.internal.executor;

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
 *       that runs a task in place. Only the owner runs its tasks, in the order of the list, and it puts the queue back
 *       only after a task has ended. The store orders each owner after the last.
 *   <li>It is closed by linking {@link #CLOSED} where the next node would go, so an append and a close exclude each other.
 *       A key gets a new queue only after its last is closed.
 *   <li>Whoever claims a node has its entry: the owner, a purge, a stop, or its submitter withdrawing it.
 *   <li>Every node leads to all later ones that are unclaimed.
 * </ol>
 *
 * <p>It departs from the paper in the closing, in claiming, and in that the tail is only a hint.
 */
final class KeyQueue implements Runnable {
    private static final Node CLOSED = new Node(null, false);

    static {
        // Linking a use of a VarHandle takes memory. Done now, it cannot fail an owner.
        Node rehearsal = new Node(() -> {}, false);
        rehearsal.claim();
        rehearsal.link(CLOSED);
    }

    final TaskKey key;

    /** Set once it has a place in the store or an owner. Until then only its maker may use it. */
    volatile boolean open;

    /** Whether it waits in the store. Only for the gauges. */
    volatile boolean queued;

    /** No node before it is unclaimed. The owner moves it now and then. */
    private volatile Node head;

    /** Plain: any node will do, by invariant 4, and the CAS decides. */
    private @Nullable Node tail;

    static final class Node {
        private static final VarHandle ENTRY = Handles.field(MethodHandles.lookup(), "entry", Runnable.class);
        private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", Node.class);

        /** Whether it holds one of the places for tasks that wait behind their key. */
        final boolean behind;

        /**
         * Written plainly before the link that publishes it, and then only by {@link #claim()}. A plain read may see an
         * entry that has been claimed, but never misses one that has not.
         */
        private @Nullable Runnable entry;

        private volatile @Nullable Node next;

        Node(@Nullable Runnable entry, boolean behind) {
            this.entry = entry;
            this.behind = behind;
        }

        @Nullable
        Runnable peek() {
            return entry;
        }

        /** The linearization point of a take or a removal. Returns null if another has it. */
        @Nullable
        Runnable claim() {
            return (Runnable) ENTRY.getAndSet(this, (Runnable) null);
        }

        private boolean link(Node successor) {
            return NEXT.compareAndSet(this, (Node) null, successor);
        }
    }

    KeyQueue(TaskKey key, Node first) {
        this.key = key;
        this.head = first;
    }

    /** Returns false if it is closed. */
    boolean append(Node node) {
        Node hint = tail;
        Node last = hint != null ? hint : head;
        while (true) {
            Node next = last.next;
            if (next == CLOSED) {
                return false;
            }
            if (next != null) {
                last = next;
            } else if (last.link(node)) {
                // The link was the linearization point.
                tail = node;
                return true;
            }
        }
    }

    boolean isClosed() {
        Node hint = tail;
        Node last = hint != null ? hint : head;
        for (Node next = last.next; next != null; next = last.next) {
            last = next;
        }
        return last == CLOSED;
    }

    Node head() {
        return head;
    }

    /** For the owner. */
    void setHead(Node node) {
        head = node;
    }

    /** For the owner: returns the first node from this one on that looks unclaimed, or else closes and returns null. */
    static @Nullable Node waitingOrClose(Node from) {
        Node node = from;
        while (node.entry == null) {
            Node next = node.next;
            if (next != null) {
                node = next;
            } else if (node.link(CLOSED)) {
                return null;
            }
        }
        return node;
    }

    /** For a walk by any thread: returns the next node, or null at the end. It unlinks claimed nodes on the way. */
    static @Nullable Node after(Node node) {
        Node next = node.next;
        while (next != null && next.entry == null) {
            Node beyond = next.next;
            // The last node stays, as appends and the close need its link.
            if (beyond == null || beyond == CLOSED) {
                return null;
            }
            node.next = beyond;
            next = beyond;
        }
        return next;
    }

    @Override
    public void run() {
        throw new IllegalStateException("a worker takes a turn at a key's queue, and does not run it");
    }
}
