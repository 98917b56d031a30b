package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.store.Tally;
import io.relaxedpools.internal.task.Job;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that wait for no key: in the store or, once the executor has {@link Groups}, with those. An <em>entry</em> is a {@link Job}, or a plain task as it was submitted.
 *
 * <p>A store cannot remove from its middle without a walk. So a dropped job stays in it as an empty shell, until a worker
 * discards it or a sweep does. There is a sweep once the shells are half as many as the steps that the last one took in
 * vain, so each costs constant time on average.
 */
public final class ReadyTasks {
    private final Store<Runnable> store;
    /** Entries that workers took just as the executor paused. They run first when it resumes. */
    private final Queue<Runnable> putBack = new ConcurrentLinkedQueue<>();
    /** Below zero for a moment, if a shell is discarded before its dropper has counted it. */
    private final AtomicLong shells = new AtomicLong();

    private final Tally cancelled = new Tally(1);
    private volatile long stepsInVain;
    /** Null until the executor has a group. */
    private volatile @Nullable Groups groups;

    ReadyTasks(Store<Runnable> store) {
        this.store = store;
    }

    public @Nullable Groups groups() {
        return groups;
    }

    /** For the path of a plain task. The JIT does not inline a method whose signature has a class that is not loaded. */
    public boolean isShared() {
        return groups != null;
    }

    void setGroups(Groups groups) {
        this.groups = groups;
    }

    Store<Runnable> store() {
        return store;
    }

    /** If this throws, the job is no longer accepted. */
    void addAccepted(Job job) {
        Groups shared = groups;
        if (shared != null && job.share() != null) {
            shared.add(job);
            return;
        }
        try {
            store.add(job);
        } catch (RuntimeException | Error e) {
            if (take(job)) {
                throw e;
            }
        }
    }

    void addBehindOthers(Job job) {
        store.addBehindOthers(job);
    }

    public Taker<Runnable> attach(int node) {
        return store.attach(node);
    }

    /** For virtual workers. A store's state for an attached consumer belongs to one thread, and does not scale to thousands. */
    public Taker<Runnable> unattached() {
        // Most such polls find nothing, and an empty check is far cheaper for a thread that the store does not know.
        return () -> store.isEmpty() ? null : store.poll();
    }

    /** For a job that the caller has got out of here. Returns false, and forgets it, if it is a shell. */
    public boolean take(Job job) {
        boolean taken = job.take();
        if (!taken) {
            shells.decrementAndGet();
        }
        return taken;
    }

    /** Returns whether a worker would find a task. */
    public boolean hasWork() {
        Groups shared = groups;
        return (shared != null && shared.hasWork()) || hasStored();
    }

    public boolean hasStored() {
        return !store.isEmpty() || !putBack.isEmpty();
    }

    /** Returns whether no task waits here, not even for a limit of its group. */
    boolean isEmpty() {
        Groups shared = groups;
        return (shared == null || shared.isEmpty()) && !hasStored();
    }

    /** Counts the entries, but stops at the given number. */
    public int countUpTo(int most) {
        Groups shared = groups;
        int count = Math.min(
                most, putBack.size() + (shared != null && shared.hasWork() ? Math.max(1, shared.waiting()) : 0));
        return count + store.countUpTo(most - count);
    }

    long size() {
        return Math.max(0, store.size() + putBack.size() - shells.get());
    }

    /** Returns how many tasks are bare, and how many hold a place, in an executor where only jobs can. */
    long[] countByPlace() {
        long[] counts = new long[2];
        Groups shared = groups;
        if (shared != null) {
            shared.countByPlace(counts);
        }
        putBack.forEach(entry -> count(entry, counts));
        Cursor<Runnable> cursor = store.cursor();
        for (Runnable entry = cursor.next(); entry != null; entry = cursor.next()) {
            count(entry, counts);
        }
        return counts;
    }

    private static void count(Runnable entry, long[] counts) {
        if (!isShell(entry)) {
            counts[entry instanceof Job job && job.holdsPlace() ? 1 : 0]++;
        }
    }

    /** Returns false if there is no memory for it; the task then has to run. */
    public boolean putBack(Runnable entry) {
        try {
            return putBack.add(entry);
        } catch (OutOfMemoryError e) {
            return false;
        }
    }

    public boolean hasPutBack() {
        return !putBack.isEmpty();
    }

    public @Nullable Runnable pollPutBack() {
        return putBack.poll();
    }

    @Nullable
    Runnable poll() {
        Runnable entry = putBack.poll();
        return entry != null ? entry : store.poll();
    }

    /**
     * Takes an entry back, unless it has been taken. One at a time: two submitters of the same object could otherwise
     * each walk past the other's addition, one of them having lost its own.
     */
    synchronized boolean remove(Runnable entry) {
        return store.removeFirst(other -> other == entry);
    }

    /**
     * For a job that has been dropped. The caller tells the workers afterwards.
     *
     * @param wasHere false if it was still behind its key
     */
    void forget(Job job, boolean wasHere) {
        if (!job.hasExpiredUnbegun()) {
            cancelled.increment();
        }
        Groups shared = groups;
        if (shared != null && job.share() instanceof Tenant tenant) {
            var unused = wasHere && shared.remove(job, tenant);
            shared.uncount(job);
        } else if (wasHere) {
            addShell();
        }
    }

    /** Returns how many jobs have been dropped because they were cancelled. */
    public long cancelled() {
        return cancelled.sum();
    }

    private void addShell() {
        if (2 * shells.incrementAndGet() >= stepsInVain) {
            try {
                sweep();
            } catch (OutOfMemoryError e) {
                // The workers discard the shells.
            }
        }
    }

    private void sweep() {
        long missing = shells.get();
        long passed = 0;
        Cursor<Runnable> cursor = store.cursor();
        for (Runnable entry = cursor.next(); entry != null && missing > 0; entry = cursor.next()) {
            if (!isShell(entry)) {
                passed++;
            } else if (cursor.remove()) {
                shells.decrementAndGet();
                missing--;
            }
        }
        stepsInVain = passed + cursor.skipped();
    }

    private static boolean isShell(Runnable entry) {
        return entry instanceof Job job && !job.isWaiting();
    }
}
