package io.relaxedpools.internal.msqueue;

import io.relaxedpools.atomic.internal.Contention;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.PaddedReference;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Tally;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The lock-free FIFO queue of Michael and Scott, "Simple, fast, and practical non-blocking and blocking concurrent
 * queue algorithms", with a contention manager at each end as in §3.2 of Dice, Hendler and Mirsky.
 *
 * <p>Invariants. A node is live, then polled or removed for good. Links lead to later nodes and skip only removed
 * ones; only the last node has no link. The head is a dummy: it and all earlier nodes are dead. Head and tail only move
 * forward, and at rest the tail is the last node.
 *
 * <p>Departures. A poll claims the item before it swings the head, so that it can race with a cursor for the item and
 * the dummy retains nothing. A former head links to itself, so that a dead node in an old generation or under an idle
 * cursor keeps no others reachable; whoever meets such a link goes on from the head. That also lets the head pass a
 * lagging tail, so consumers never read the producers' cache line. Nodes are numbered, which gives the size without a
 * walk or a shared counter.
 *
 * @param <E> the type of the items
 */
public final class MsQueueStore<E> implements Store<E> {
    private final PaddedReference<Node<E>> head;
    private final PaddedReference<Node<E>> tail;
    private final Contention producers;
    private final Contention consumers;
    private final Tally failedCas;

    /** How many of the numbers after the head's belong to removed nodes. It wraps around as the numbers do. */
    private final AtomicInteger holes = new AtomicInteger();

    public MsQueueStore(StoreSettings settings) {
        this(settings, 0);
    }

    MsQueueStore(StoreSettings settings, int firstNumber) {
        Node<E> dummy = new Node<>(null);
        dummy.number = firstNumber;
        head = PaddedReference.of(dummy);
        tail = PaddedReference.of(dummy);
        producers = Contention.of(settings.policy());
        consumers = Contention.of(settings.policy());
        failedCas = new Tally(settings.partitions());
    }

    @Override
    public void add(E item) {
        Node<E> node = new Node<>(item);
        producers.beforeRead();
        while (true) {
            Node<E> last = tail.get();
            Node<E> next = last.next();
            if (next != null) {
                tail.compareAndSet(last, next == last ? head.get() : next);
            } else if (last.append(node)) { // linearization point
                tail.compareAndSet(last, node);
                producers.afterCas(true);
                return;
            } else {
                backOff(producers);
            }
        }
    }

    @Override
    public @Nullable E poll() {
        consumers.beforeRead();
        while (true) {
            Node<E> dummy = head.get();
            Node<E> first = dummy.next(); // linearization point if null: the last node is dead, as are all before it
            if (first == null) {
                consumers.skipCas();
                return null;
            }
            if (first == dummy) {
                continue;
            }
            E item = first.item();
            if (item == null) {
                swingHead(dummy, first);
            } else if (first.poll(item)) { // linearization point
                swingHead(dummy, first);
                consumers.afterCas(true);
                return item;
            } else {
                backOff(consumers);
            }
        }
    }

    private void backOff(Contention end) {
        failedCas.increment();
        end.afterCas(false);
        end.beforeRead();
    }

    /** Makes the dead node {@code first} the dummy, unless another thread has moved the head. */
    private void swingHead(Node<E> dummy, Node<E> first) {
        if (head.compareAndSet(dummy, first)) {
            dummy.retire();
            int holesPassed = first.number - dummy.number - (first.isRemoved() ? 0 : 1);
            if (holesPassed != 0) {
                holes.addAndGet(-holesPassed);
            }
        }
    }

    /** Moves the head past dead nodes, and returns it; or returns null if the queue is empty. */
    private @Nullable Node<E> dummyBeforeLiveNode() {
        while (true) {
            Node<E> dummy = head.get();
            Node<E> first = dummy.next();
            if (first == null) {
                return null;
            }
            if (first.item() != null) {
                return dummy;
            }
            if (first != dummy) {
                swingHead(dummy, first);
            }
        }
    }

    @Override
    public boolean isEmpty() {
        return dummyBeforeLiveNode() == null;
    }

    /** The arithmetic is modulo 2^32, so it holds for ever while fewer than 2^31 items wait. */
    @Override
    public long size() {
        Node<E> dummy = dummyBeforeLiveNode();
        return dummy == null ? 0 : Math.max(1, tail.get().number - dummy.number - holes.get());
    }

    @Override
    public long failedCas() {
        return failedCas.sum();
    }

    @Override
    public Cursor<E> cursor() {
        return new Walk();
    }

    /** Unlinks the removed nodes that it passes, since the last node cannot be unlinked when it is removed. */
    private final class Walk implements Cursor<E> {
        private Node<E> at = head.get();

        /** The latest node before {@code at} that was not seen removed. */
        private Node<E> anchor = at;

        @Override
        public @Nullable E next() {
            for (Node<E> next = at.next(); next != null; next = at.next()) {
                if (next == at) {
                    at = head.get();
                    anchor = at;
                    continue;
                }
                if (at.isRemoved() && at != anchor) {
                    anchor.skip(at, next);
                } else {
                    anchor = at;
                }
                at = next;
                E item = next.item();
                if (item != null) {
                    return item;
                }
            }
            return null;
        }

        @Override
        public boolean remove() {
            if (!at.remove()) { // linearization point
                return false;
            }
            holes.incrementAndGet();
            Node<E> next = at.next();
            if (next != null && next != at) {
                anchor.skip(at, next);
            }
            return true;
        }
    }
}
