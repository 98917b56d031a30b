package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.Capacity;
import io.relaxedpools.internal.executor.KeyQueue.Node;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.wait.ParkedThreads;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The part of the {@link Backlog} that has keys. Only an executor that is asked for a key makes one.
 *
 * <p>Each task holds a place like any other. But the places that workers add are for tasks that a worker could run, so a
 * task that joins <em>behind</em> another of its key also needs one of a second set, which has only the capacity.
 */
final class KeyedTasks {
    private final Store<Runnable> store;
    private final KeyTable table = new KeyTable();
    private final Capacity behind;
    private final Consumer<KeyQueue> enqueue = this::enqueue;
    private final AtomicInteger ownedByCallers = new AtomicInteger();

    /** Each waits for a condition of its own, so all are woken together. */
    private final ParkedThreads submitters = new ParkedThreads(false);

    KeyedTasks(Store<Runnable> store, int limit) {
        this.store = store;
        this.behind = new Capacity(limit);
    }

    void setLimit(int limit) {
        behind.setLimit(limit);
    }

    // Submitters

    boolean isBusy(TaskKey key) {
        KeyQueue queue = table.get(key);
        return queue != null && !queue.isClosed();
    }

    /** Returns false if a task would have to wait behind its key, and as many do so as may. */
    boolean hasRoomFor(TaskKey key) {
        return !behind.isBounded() || behind.hasRoom() || !isBusy(key);
    }

    /**
     * Adds an entry to its key's queue, or returns null if there is no room behind the key.
     *
     * @param signal called if there is new work for a worker
     */
    @Nullable
    Node add(TaskKey key, Runnable entry, Runnable signal) {
        KeyQueue queue = key.hint;
        while (true) {
            if (queue != null && queue.open) {
                Node node = new Node(entry, behind.isBounded());
                if (!node.behind || behind.tryReserve()) {
                    if (queue.append(node)) {
                        return node;
                    }
                    leave(node);
                } else if (!queue.isClosed()) {
                    return null;
                }
            }
            KeyQueue listed = table.get(key);
            if (listed == null || listed == queue) {
                Node first = new Node(entry, false);
                listed = new KeyQueue(key, first);
                if (table.open(listed, enqueue)) {
                    key.hint = listed;
                    signal.run();
                    return first;
                }
                listed = table.get(key);
            }
            queue = listed;
            key.hint = queue;
        }
    }

    /** Makes the caller the owner of a key that is not busy, until {@link #callerDone}. Otherwise returns null. */
    @Nullable
    KeyQueue ownIfIdle(TaskKey key) {
        KeyQueue queue = new KeyQueue(key, new Node(null, false));
        return table.open(queue, owned -> ownedByCallers.incrementAndGet()) ? queue : null;
    }

    /** Call once the queue is closed or in the store. */
    void callerDone() {
        ownedByCallers.decrementAndGet();
    }

    /** Such a key's tasks are accepted, but neither in the store nor with a worker. */
    boolean isAnyOwnedByCaller() {
        return ownedByCallers.get() > 0;
    }

    void awaitRoom(long nanos, BooleanSupplier ready) {
        submitters.park(nanos, ready);
    }

    /** Call after any volatile write that may have made room. */
    void wakeSubmitters() {
        int left = submitters.waiting();
        while (left > 0 && submitters.wakeOne()) {
            left--;
        }
    }

    // Owners

    private void enqueue(KeyQueue queue) {
        queue.queued = true;
        store.add(queue);
    }

    /** Gives up a queue that goes on at this node. Returns false if there is no memory for that. The caller signals. */
    boolean tryRequeue(KeyQueue queue, Node from) {
        queue.setHead(from);
        try {
            enqueue(queue);
            return true;
        } catch (OutOfMemoryError e) {
            queue.queued = false;
            return false;
        }
    }

    /** Returns the first node from this one on that looks unclaimed. If there is none, the key is idle again. */
    @Nullable
    Node waitingOrClose(KeyQueue queue, Node from) {
        Node node = KeyQueue.waitingOrClose(from);
        if (node == null) {
            table.remove(queue);
            wakeSubmitters();
        }
        return node;
    }

    /** Returns the node's entry, whose place the caller has to release, or null if another has it. */
    @Nullable
    Runnable claim(Node node) {
        Runnable entry = node.claim();
        if (entry != null) {
            leave(node);
        }
        return entry;
    }

    private void leave(Node node) {
        if (node.behind) {
            behind.free(1);
            wakeSubmitters();
        }
    }

    // Walks, which take time in proportion to the keyed tasks

    long count(Predicate<Runnable> matches) {
        long count = 0;
        for (KeyQueue queue : table) {
            for (Node node = queue.head(); node != null; node = KeyQueue.after(node)) {
                Runnable entry = node.peek();
                count += entry != null && matches.test(entry) ? 1 : 0;
            }
        }
        return count;
    }

    /** Returns how many more tasks wait than the store shows, where a key is one entry. */
    long hiddenFromStore() {
        long hidden = count(entry -> true);
        for (KeyQueue queue : table) {
            hidden -= queue.queued ? 1 : 0;
        }
        return hidden;
    }

    /** Claims the entries that match, each key's in order, but stops after the given number. Returns how many it passed. */
    long remove(Predicate<Runnable> matches, long most, Consumer<Runnable> receiver) {
        long missing = most;
        long passed = 0;
        for (KeyQueue queue : table) {
            for (Node node = queue.head(); node != null; node = KeyQueue.after(node)) {
                if (missing <= 0) {
                    return passed;
                }
                Runnable seen = node.peek();
                Runnable entry = seen != null && matches.test(seen) ? claim(node) : null;
                if (entry != null) {
                    receiver.accept(entry);
                    missing--;
                } else {
                    passed++;
                }
            }
        }
        return passed;
    }
}
