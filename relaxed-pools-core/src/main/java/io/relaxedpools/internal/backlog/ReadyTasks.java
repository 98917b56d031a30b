package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.task.Job;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that wait only for a worker. An <em>entry</em> is a {@link Job}, or a plain task as it was submitted.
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

    private volatile long stepsInVain;

    ReadyTasks(Store<Runnable> store) {
        this.store = store;
    }

    void addPlain(Runnable task) {
        store.add(task);
    }

    /** If this throws, the job is no longer accepted. */
    void addAccepted(Job job) {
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

    public boolean isEmpty() {
        return store.isEmpty() && putBack.isEmpty();
    }

    /** Counts the entries, but stops at the given number. */
    public int countUpTo(int most) {
        int count = putBack.size();
        return count + store.countUpTo(most - count);
    }

    long size() {
        return Math.max(0, store.size() + putBack.size() - shells.get());
    }

    /** Returns how many tasks are bare, and how many hold a place, in an executor where only jobs can. */
    long[] countByPlace() {
        long[] counts = new long[2];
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

    /** Counts a job that was dropped while it was in here. The caller tells the workers afterwards. */
    void addShell() {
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
