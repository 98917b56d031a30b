package io.relaxedpools.executor;

import io.relaxedpools.internal.Capacity;
import io.relaxedpools.internal.Waiters;
import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Store;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The waiting tasks, and the limit on them. The store holds <em>entries</em>: a bare task if there was no limit when it
 * came, which costs nothing, or else a wrapper that holds a place. So a limit can be imposed under load, and is exact
 * once the bare tasks have gone.
 */
final class Backlog {
    private static final VarHandle UNCOUNTED = Handles.field(MethodHandles.lookup(), "uncounted", Object.class);

    final Store<Runnable> store;
    /** Submitters waiting under {@link Overload#BLOCK}. */
    final Waiters submitters;

    private final Capacity capacity;
    /** Not null while bare tasks may be waiting under a limit; a new object each time that a limit is imposed. */
    private volatile @Nullable Object uncounted;

    /** @param submitterMayProceed whether a blocked submitter has reason to try again */
    Backlog(Store<Runnable> store, int limit, BooleanSupplier submitterMayProceed) {
        this.store = store;
        this.capacity = new Capacity(limit);
        this.submitters = Waiters.oldestFirst(submitterMayProceed);
    }

    int capacity() {
        return capacity.limit();
    }

    /** One caller at a time. */
    void setCapacity(int limit) {
        if (!capacity.isBounded()) {
            uncounted = new Object();
        }
        capacity.setLimit(limit);
        if (!capacity.isBounded()) {
            uncounted = null;
        }
        submitters.signalIfNeeded();
    }

    int remainingCapacity() {
        int limit = capacity.limit();
        long used = uncounted != null ? Math.max(capacity.used(), store.size()) : capacity.used();
        return capacity.isBounded() ? (int) Math.max(0, limit - used) : Integer.MAX_VALUE;
    }

    /** Adds a task if there is room, and returns its entry. */
    @Nullable
    Runnable tryAdd(Runnable task) {
        if (!capacity.isBounded()) {
            store.add(task);
            return task;
        }
        Placed entry = new Placed(task);
        if ((uncounted != null && !hasRoomBesideBareTasks()) || !capacity.tryReserve()) {
            return null;
        }
        try {
            store.add(entry);
            return entry;
        } catch (RuntimeException | Error e) {
            open(entry);
            throw e;
        }
    }

    private boolean hasRoomBesideBareTasks() {
        // Read before the size: tasks or a limit that come meanwhile must not be taken to explain it.
        Object spell = uncounted;
        long reservations = capacity.reservations();
        long size = store.size();
        if (size <= capacity.stillUsed(reservations) && UNCOUNTED.compareAndSet(this, spell, null)) {
            // Whoever took the last bare task may come too late to see a reason to signal.
            submitters.signalIfNeeded();
        }
        return size < capacity.limit();
    }

    /** Frees the place of an entry that has left the store, and returns its task. */
    Runnable open(Runnable entry) {
        if (entry instanceof Placed placed) {
            capacity.free();
            submitters.signal();
            return placed.task;
        }
        if (uncounted != null) {
            // Orders the take before the look at blocked submitters, as freeing a place does.
            VarHandle.fullFence();
            submitters.signal();
        }
        return entry;
    }

    /**
     * Takes an entry back, unless it has been taken. One at a time: two submitters of the same object could otherwise
     * each walk past the other's addition, one of them having lost its own.
     */
    synchronized boolean withdraw(Runnable entry) {
        boolean removed = store.removeFirst(other -> other == entry);
        if (removed) {
            open(entry);
        }
        return removed;
    }

    List<Runnable> drain() {
        List<Runnable> tasks = new ArrayList<>();
        for (Runnable entry = store.poll(); entry != null; entry = store.poll()) {
            tasks.add(open(entry));
        }
        return tasks;
    }

    private static final class Placed implements Runnable {
        final Runnable task;

        Placed(Runnable task) {
            this.task = task;
        }

        @Override
        public void run() {
            task.run();
        }
    }
}
