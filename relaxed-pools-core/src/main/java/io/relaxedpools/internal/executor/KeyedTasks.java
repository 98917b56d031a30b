package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.Capacity;
import io.relaxedpools.internal.executor.KeyQueue.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.wait.ParkedThreads;
import io.relaxedpools.internal.wait.StackGuard;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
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
    private static final long RETRY_NANOS = 10_000_000;

    private final Store<Runnable> store;
    private final KeyTable table = new KeyTable();
    private final Capacity behind;
    private final Consumer<KeyQueue> enqueue = this::enqueue;
    private final Queue<Thread> owningCallers = new ConcurrentLinkedQueue<>();

    /** Each waits for a condition of its own, so all are woken together. */
    private final ParkedThreads submitters = new ParkedThreads(false);

    /** An entry that holds one of the places behind a key. It is opened before it is run. */
    private record Behind(Runnable entry) implements Runnable {
        @Override
        public void run() {
            entry.run();
        }
    }

    KeyedTasks(Store<Runnable> store, int limit) {
        this.store = store;
        this.behind = Capacity.of(limit);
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

    /** May return a queue that is closed or not yet open. */
    @Nullable
    KeyQueue find(TaskKey key) {
        return table.get(key);
    }

    /** Puts a new queue in the store, unless the key is busy. The caller signals. */
    @Nullable
    KeyQueue openIfIdle(TaskKey key, Runnable first) {
        KeyQueue queue = new KeyQueue(key, first);
        return table.open(queue, enqueue) ? queue : null;
    }

    /** Returns false if the queue is closed, or there is no room behind the key. */
    boolean join(KeyQueue queue, Runnable entry) {
        if (!behind.isBounded()) {
            return queue.append(entry);
        }
        Behind placed = new Behind(entry);
        if (!behind.tryReserve()) {
            return false;
        }
        boolean joined = false;
        try {
            joined = queue.append(placed);
            return joined;
        } finally {
            if (!joined) {
                freePlaceBehind();
            }
        }
    }

    /** Takes an entry back unless it has been taken: the last of its occurrences, which may be another submitter's. */
    synchronized boolean withdraw(KeyQueue queue, Runnable entry) {
        while (true) {
            Cursor cursor = new Cursor().start(queue);
            Cursor last = null;
            Runnable found = null;
            for (Runnable seen = cursor.peek(); seen != null; cursor.skip(), seen = cursor.peek()) {
                if (open(seen) == entry) {
                    last = cursor.copy();
                    found = seen;
                }
            }
            if (last == null || found == null) {
                return false;
            }
            if (take(last, found) != null) {
                return true;
            }
        }
    }

    /** Makes the caller the owner of a key that is not busy, until {@link #callerDone}. Otherwise returns null. */
    @Nullable
    KeyQueue ownIfIdle(TaskKey key) {
        KeyQueue queue = new KeyQueue(key, null);
        return table.open(queue, owned -> owningCallers.add(Thread.currentThread())) ? queue : null;
    }

    /** The caller signals, and tells the pool, which may have been waiting for this to terminate. */
    void callerDone(KeyQueue queue, Cursor position) {
        try {
            giveUp(queue, position.start(queue));
        } finally {
            owningCallers.remove(Thread.currentThread());
        }
    }

    /** Closes the queues in the store that have lost all their tasks. The caller goes on as after {@link #callerDone}. */
    void dropEmptyQueues() {
        Cursor position = new Cursor();
        var entries = store.cursor();
        StackGuard.ensureTwice();
        owningCallers.add(Thread.currentThread());
        try {
            for (Runnable entry = entries.next(); entry != null; entry = entries.next()) {
                if (entry instanceof KeyQueue queue && position.start(queue).peek() == null && entries.remove()) {
                    queue.queued = false;
                    giveUp(queue, position);
                }
            }
        } finally {
            owningCallers.remove(Thread.currentThread());
        }
    }

    /** Such a key's tasks are accepted, but neither in the store nor with a worker. */
    boolean isAnyOwnedByCaller() {
        return !owningCallers.isEmpty();
    }

    boolean isAnyOwnedBy(Thread caller) {
        return owningCallers.contains(caller);
    }

    boolean isAnyBusy() {
        return table.iterator().hasNext();
    }

    boolean hasBlockedSubmitters() {
        return submitters.isAnyWaiting();
    }

    void awaitRoom(long nanos, BooleanSupplier ready) {
        submitters.park(nanos, ready);
    }

    /** Call after any volatile write that may have made room. */
    void wakeSubmitters() {
        int left = submitters.waiting();
        if (left > 0) {
            StackGuard.ensure();
        }
        while (left > 0 && submitters.wakeOne()) {
            left--;
        }
    }

    // Owners

    private void enqueue(KeyQueue queue) {
        queue.queued = true;
        store.add(queue);
    }

    /** Gives up a queue. Returns false if there is no memory for that. The caller signals. */
    boolean tryRequeue(KeyQueue queue, Cursor position) {
        position.moveHeadOf(queue);
        try {
            queue.queued = true;
            store.addBehindOthers(queue);
            return true;
        } catch (OutOfMemoryError e) {
            queue.queued = false;
            return false;
        }
    }

    /** Closes a queue or puts it back, however long that takes: nobody else can pass its tasks on. */
    void giveUp(KeyQueue queue, Cursor position) {
        boolean interrupted = false;
        while (peekOrClose(queue, position) != null && !tryRequeue(queue, position)) {
            interrupted |= Thread.interrupted();
            try {
                LockSupport.parkNanos(RETRY_NANOS);
            } catch (OutOfMemoryError e) {
                // A virtual thread needs memory even to sleep.
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns what waits next, for {@link #take}. If nothing does, the key is idle again. */
    @Nullable
    Runnable peekOrClose(KeyQueue queue, Cursor position) {
        do {
            Runnable seen = position.peek();
            if (seen != null) {
                return seen;
            }
        } while (!position.close());
        // A view that the user keeps still refers to the queue.
        position.moveHeadOf(queue);
        table.remove(queue);
        wakeSubmitters();
        return null;
    }

    /** Returns the entry, whose place the caller has to release, or null if another has it. */
    @Nullable
    Runnable take(Cursor position, Runnable seen) {
        if (!position.take(seen)) {
            return null;
        }
        if (seen instanceof Behind) {
            freePlaceBehind();
        }
        return open(seen);
    }

    private static Runnable open(Runnable seen) {
        return seen instanceof Behind placed ? placed.entry : seen;
    }

    private void freePlaceBehind() {
        behind.free(1);
        wakeSubmitters();
    }

    // Walks, which take time in proportion to the keyed tasks

    long count(Predicate<Runnable> matches) {
        long count = 0;
        Cursor cursor = new Cursor();
        for (KeyQueue queue : table) {
            for (Runnable seen = cursor.start(queue).peek(); seen != null; cursor.skip(), seen = cursor.peek()) {
                count += matches.test(open(seen)) ? 1 : 0;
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

    /** Takes the entries that match, each key's in order, but stops after the given number. Returns how many it passed. */
    long remove(Predicate<Runnable> matches, long most, Consumer<Runnable> receiver) {
        long missing = most;
        long passed = 0;
        Cursor cursor = new Cursor();
        for (KeyQueue queue : table) {
            passed++;
            for (Runnable seen = cursor.start(queue).peek(); seen != null; cursor.skip(), seen = cursor.peek()) {
                if (missing <= 0) {
                    return passed;
                }
                Runnable entry = matches.test(open(seen)) ? take(cursor, seen) : null;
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
