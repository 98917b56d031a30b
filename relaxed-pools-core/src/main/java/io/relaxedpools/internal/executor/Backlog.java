package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.Capacity;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.wait.WaitQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The waiting tasks, and the limit on them.
 *
 * <p>Under a limit a task holds a <em>place</em> from when it is accepted until it has run, and there are as many places
 * as the capacity plus the workers. So a task without a key is refused only if every worker has one and {@code capacity} more wait. A
 * submitter need not wait to see an idle worker arrive, and capacity 0 is no special case.
 *
 * <p>The store holds <em>entries</em>. In an executor that was built with a limit they are the tasks, and each holds a
 * place even if the limit is lifted. In any other, a task that came while there was no limit is <em>bare</em>, which
 * costs nothing, and one that holds a place has a wrapper. Bare tasks are counted once, when a limit is imposed, and
 * take up places until they have run. An entry with a key waits in a {@link KeyQueue}, which stands for it in the store.
 */
public final class Backlog {
    private final Store<Runnable> store;
    private final Capacity capacity;
    private final Workers workers;
    /** Whether every task holds a place, as the executor has had a limit from the start. */
    private final boolean allPlaced;

    private final FullFlag full = new FullFlag();
    private final BooleanSupplier mayProceed = this::submitterMayProceed;
    /** Submitters waiting under {@code BLOCK}. */
    private final WaitQueue submitters = new WaitQueue(mayProceed);
    /** Entries that workers took just as the executor paused. They run first when it resumes. */
    private final Queue<Runnable> putBack = new ConcurrentLinkedQueue<>();
    /** Bare tasks that are left under a limit. It falls below zero if some were missed in the count. */
    private final AtomicLong bare = new AtomicLong();

    private final AtomicLong cancellations = new AtomicLong();
    /** The value of {@link #cancellations} that the last purge dealt with. */
    private final AtomicLong purged = new AtomicLong();

    private volatile long passedByLastPurge;

    /** Null until the first key. */
    private volatile @Nullable KeyedTasks keyed;

    /** The workers, as far as they make places. */
    interface Workers {
        int active();

        /**
         * Returns how many exist, starting ones included, or on virtual threads may exist. In a pause no idle one will take
         * a task, so only active ones.
         */
        int available();

        /** Returns how many would be available if the executor grew as far as it can now. */
        int attainable();

        boolean isShutdown();

        /** The backlog has shrunk without a worker, which may be all that a shutdown was waiting for. */
        void tasksRemoved();
    }

    Backlog(Store<Runnable> store, int limit, Workers workers) {
        this.store = store;
        this.capacity = Capacity.of(limit);
        this.workers = workers;
        this.allPlaced = capacity.isBounded();
    }

    Taker<Runnable> attach(int node) {
        return store.attach(node);
    }

    KeyedTasks keyed() {
        KeyedTasks made = keyed;
        return made != null ? made : makeKeyed();
    }

    private synchronized KeyedTasks makeKeyed() {
        KeyedTasks made = keyed;
        if (made == null) {
            made = new KeyedTasks(store, limit());
            keyed = made;
        }
        return made;
    }

    private boolean isAnyKeyBusy() {
        KeyedTasks made = keyed;
        return made != null && made.isAnyBusy();
    }

    /** Returns whether the thread is running a keyed task in place, which the termination waits for. */
    public boolean isAnyKeyOwnedBy(Thread caller) {
        KeyedTasks made = keyed;
        return made != null && made.isAnyOwnedBy(caller);
    }

    boolean isAnyKeyOwnedByCaller() {
        KeyedTasks made = keyed;
        return made != null && made.isAnyOwnedByCaller();
    }

    /** For virtual workers. A store's state for an attached consumer belongs to one thread, and does not scale to thousands. */
    Taker<Runnable> unattached() {
        // Most such polls find nothing, and an empty check is far cheaper for a thread that the store does not know.
        return () -> store.isEmpty() ? null : store.poll();
    }

    boolean isEmpty() {
        return store.isEmpty() && putBack.isEmpty();
    }

    /** Counts the waiting tasks, but stops at the given number. */
    int countUpTo(int most) {
        int count = putBack.size();
        return count + store.countUpTo(most - count);
    }

    /** Under a limit, leaves out the tasks beyond it that an idle worker is about to take. */
    long size() {
        KeyedTasks made = keyed;
        long size = Math.max(0, store.size() + putBack.size() + (made == null ? 0 : made.hiddenFromStore()));
        if (!isBounded()) {
            return size;
        }
        int before = workers.available();
        return Math.min(size, Math.max(limit(), placesInUse() - Math.max(before, workers.available())));
    }

    // The limit

    /** Returns whether a new task needs a place. */
    boolean needsPlace() {
        return allPlaced || isBounded();
    }

    private boolean isBounded() {
        return capacity.isBounded();
    }

    int limit() {
        return capacity.limit();
    }

    public synchronized void setLimit(int limit) {
        boolean neededPlace = needsPlace();
        if (!neededPlace) {
            bare.set(0);
        }
        capacity.setLimit(limit);
        KeyedTasks made = keyed;
        if (made != null) {
            made.setLimit(limit);
        }
        if (!neededPlace && isBounded()) {
            // From here on bare tasks are counted down as they end, so one that ends during the walk is not left over.
            bare.addAndGet(countBare());
        }
        announceRoom();
    }

    private long countBare() {
        int active = workers.active();
        long waiting = putBack.size();
        long placed = putBack.stream().filter(Placed.class::isInstance).count();
        Cursor<Runnable> cursor = store.cursor();
        for (Runnable entry = cursor.next(); entry != null; entry = cursor.next()) {
            waiting++;
            placed += isBare(entry) ? 0 : 1;
        }
        KeyedTasks made = keyed;
        if (made != null) {
            waiting += made.hiddenFromStore();
            placed += made.count(entry -> !isBare(entry));
        }
        long placedAndRunning = Math.max(0, capacity.used() - placed);
        return waiting - placed + Math.max(0, active - placedAndRunning);
    }

    private long bareTasks() {
        long count = bare.get();
        // The count may have taken a searching worker for a running task. Once none waits, that can be mended.
        if (count > 0 && isEmpty() && !isAnyKeyBusy() && count > workers.active()) {
            bare.compareAndSet(count, workers.active());
        }
        return count > 0 ? Math.max(0, bare.get()) : 0;
    }

    private long placesInUse() {
        return capacity.used() + bareTasks();
    }

    int remainingCapacity() {
        long waiting = Math.max(0, placesInUse() - workers.active());
        return isBounded() ? (int) Math.max(0, limit() - waiting) : Integer.MAX_VALUE;
    }

    /** Takes a place, if one is free given that many workers. This is the linearization point of the limit. */
    boolean tryReserve(int workerCount, boolean mayPause) {
        return capacity.tryReserve(allPlaced ? workerCount : workerCount - bareTasks(), mayPause);
    }

    boolean isKnownFull() {
        return full.isSet();
    }

    void noteFull() {
        // Room can come from mending the count of bare tasks, which nobody announces.
        if (bare.get() <= 0) {
            full.setUnless(mayProceed);
        }
    }

    void clearFullFlag() {
        full.clear();
    }

    /** Returns how many workers the accepted tasks need, if no more than the capacity are to wait. */
    int workersOwed() {
        return isBounded() ? (int) Math.max(0, placesInUse() - limit()) : 0;
    }

    void freePlace() {
        capacity.free(1);
        announceRoom();
    }

    // Entries

    /** Adds a task that needs no place. */
    void addBare(Runnable task) {
        store.add(task);
    }

    /** Adds a task whose place is reserved, and returns its entry. */
    Runnable addReserved(Runnable task) {
        try {
            Runnable entry = entryFor(task);
            store.add(entry);
            return entry;
        } catch (RuntimeException | Error e) {
            freePlace();
            throw e;
        }
    }

    /** Returns the entry of a task whose place is reserved. */
    Runnable entryFor(Runnable task) {
        return allPlaced ? task : new Placed(task);
    }

    private boolean isBare(Runnable entry) {
        return !allPlaced && !(entry instanceof Placed);
    }

    static Runnable taskOf(Runnable entry) {
        return entry instanceof Placed placed ? placed.task : entry;
    }

    /** Frees the place of an entry that has run or has been removed. */
    void release(Runnable entry) {
        if (!isBare(entry)) {
            freePlace();
        } else if (isBounded()) {
            bare.decrementAndGet();
            announceRoom();
        }
    }

    /** Returns false if there is no memory for it; the task then has to run. */
    boolean putBack(Runnable entry) {
        try {
            return putBack.add(entry);
        } catch (OutOfMemoryError e) {
            return false;
        }
    }

    boolean hasPutBack() {
        return !putBack.isEmpty();
    }

    @Nullable
    Runnable takePutBack() {
        return putBack.poll();
    }

    /**
     * Takes an entry back, unless it has been taken. One at a time: two submitters of the same object could otherwise
     * each walk past the other's addition, one of them having lost its own.
     */
    synchronized boolean withdraw(Runnable entry) {
        boolean removed = store.removeFirst(other -> other == entry);
        if (removed) {
            release(entry);
        }
        return removed;
    }

    /** Removes all entries, and returns their tasks. Only for an executor that has stopped. */
    public List<Runnable> drain() {
        List<Runnable> tasks = new ArrayList<>();
        Consumer<Runnable> handBack = entry -> {
            tasks.add(VirtualTask.open(taskOf(entry)));
            release(entry);
        };
        for (Runnable entry = takeAny(); entry != null; entry = takeAny()) {
            if (entry instanceof KeyQueue queue) {
                queue.queued = false;
            } else {
                handBack.accept(entry);
            }
        }
        KeyedTasks made = keyed;
        if (made != null) {
            made.remove(entry -> true, Long.MAX_VALUE, handBack);
        }
        return tasks;
    }

    private @Nullable Runnable takeAny() {
        Runnable entry = putBack.poll();
        return entry != null ? entry : store.poll();
    }

    // Cancelled tasks

    /**
     * Notes that a {@link CancellableTask} was cancelled before it ran. Cancelled tasks are removed together, once there
     * are half as many as the last walk had to pass, so each costs constant time on average. A submitter that needs
     * their places removes them at once.
     */
    public void taskCancelled() {
        if (2 * (cancellations.incrementAndGet() - purged.get()) >= passedByLastPurge) {
            purge();
        }
        announceRoom();
    }

    boolean hasCancelled() {
        return cancellations.get() != purged.get();
    }

    /** Removes the cancelled tasks, and returns whether there may have been any. */
    boolean purge() {
        long noted = cancellations.get();
        if (noted == purged.get()) {
            return false;
        }
        long missing = noted - purged.get();
        for (Runnable entry : List.copyOf(putBack)) {
            if (isCancelled(entry) && putBack.remove(entry)) {
                release(entry);
                missing--;
            }
        }
        long passed = 0;
        Cursor<Runnable> cursor = store.cursor();
        for (Runnable entry = cursor.next(); entry != null && missing > 0; entry = cursor.next()) {
            if (!isCancelled(entry)) {
                passed++;
            } else if (cursor.remove()) {
                release(entry);
                missing--;
            }
        }
        KeyedTasks made = keyed;
        if (made != null && missing > 0) {
            passed += made.remove(Backlog::isCancelled, missing, this::release);
            made.dropEmptyQueues();
        }
        passedByLastPurge = passed;
        purged.accumulateAndGet(noted, Math::max);
        workers.tasksRemoved();
        return true;
    }

    private static boolean isCancelled(Runnable entry) {
        return taskOf(entry) instanceof CancellableTask task && task.isCancelled();
    }

    // Blocked submitters

    /** Repeats an attempt to submit whenever there may be room. Null is a timeout. */
    <T> @Nullable T retryWhenRoom(Supplier<@Nullable T> attempt, long nanos) throws InterruptedException {
        return submitters.retry(attempt, nanos);
    }

    boolean hasBlockedSubmitters() {
        KeyedTasks made = keyed;
        return submitters.isAnyWaiting() || (made != null && made.hasBlockedSubmitters() && !submitterMayProceed());
    }

    boolean submitterMayProceed() {
        return placesInUse() - workers.attainable() < limit() || !isBounded() || hasCancelled() || workers.isShutdown();
    }

    /** Clears the full flag and wakes a blocked submitter. Call after any volatile write that may have made room. */
    void announceRoom() {
        full.clear();
        submitters.signal();
        KeyedTasks made = keyed;
        if (made != null) {
            made.wakeSubmitters();
        }
    }

    /** One active worker fewer may show that the count of bare tasks was too high. */
    void workerParked() {
        if (bare.get() > 0) {
            announceRoom();
        }
    }

    private record Placed(Runnable task) implements Runnable {
        @Override
        public void run() {
            task.run();
        }
    }
}
