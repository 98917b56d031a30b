package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.internal.executor.KeyQueue.Node;
import io.relaxedpools.internal.wait.Parking;

/**
 * {@link Admission} for tasks with a key. The race with a shutdown is the same: a submitter adds and then reads the phase,
 * and withdraws its node if it finds a shutdown. A node joins only a queue that is in the store or has an owner, and an
 * executor does not terminate by draining while there is one of those.
 */
public final class KeyedAdmission {
    private static final long RETRY_NANOS = 10_000_000;

    private final Admission admission;
    private final WorkerPool pool;
    private final Backlog backlog;
    private final KeyedTasks keyed;
    private final Overload overload;
    private final Runnable signal;

    KeyedAdmission(Admission admission, WorkerPool pool, WorkerStates states, Overload overload) {
        this.admission = admission;
        this.pool = pool;
        this.backlog = pool.backlog();
        this.keyed = backlog.keyed();
        this.overload = overload;
        this.signal = states::signal;
    }

    public void submit(TaskKey key, Runnable task) {
        if (!enqueue(key, task)) {
            overflow(key, task);
        }
    }

    /** Returns false if there is no room. */
    private boolean enqueue(TaskKey key, Runnable task) {
        admission.rejectIfShutDown();
        boolean placed = backlog.needsPlace();
        if (placed && !(hasRoomBehind(key) && admission.reserve())) {
            return false;
        }
        Node node = null;
        try {
            node = keyed.add(key, placed ? backlog.entryFor(task) : task, signal);
        } finally {
            if (node == null && placed) {
                backlog.freePlace();
            }
        }
        if (node != null && !pool.isRoutine()) {
            confirm(node);
        }
        return node != null;
    }

    /** Asked first, as a place that is reserved in vain would wake the other blocked submitters, and they this one. */
    private boolean hasRoomBehind(TaskKey key) {
        return keyed.hasRoomFor(key) || (backlog.purge() && keyed.hasRoomFor(key));
    }

    private void confirm(Node node) {
        admission.confirm(() -> {
            Runnable entry = keyed.claim(node);
            if (entry != null) {
                backlog.release(entry);
            }
            return entry != null;
        });
    }

    private void overflow(TaskKey key, Runnable task) {
        if (overload == Overload.REJECT) {
            throw admission.rejectAtCapacity("");
        }
        long start = System.nanoTime();
        do {
            KeyQueue owned = overload == Overload.CALLER_RUNS ? keyed.ownIfIdle(key) : null;
            if (owned != null) {
                runOnCaller(owned, task);
                return;
            }
            long left = admission.blockTimeLeft(start);
            keyed.awaitRoom(left, () -> mayProceed(key));
            if (Thread.currentThread().isInterrupted()) {
                throw admission.rejectAsInterrupted(new InterruptedException());
            }
        } while (!enqueue(key, task));
    }

    private boolean mayProceed(TaskKey key) {
        return pool.isShutdown()
                || backlog.hasCancelled()
                || (backlog.submitterMayProceed() && keyed.hasRoomFor(key))
                || (overload == Overload.CALLER_RUNS && !keyed.isBusy(key));
    }

    private void runOnCaller(KeyQueue owned, Runnable task) {
        try {
            task.run();
        } finally {
            Node next = keyed.waitingOrClose(owned, owned.head());
            while (next != null && !keyed.tryRequeue(owned, next)) {
                // The key's other tasks are accepted, and this thread alone can pass them on.
                Parking.park(this, RETRY_NANOS, () -> false);
            }
            keyed.callerDone();
            if (next != null) {
                signal.run();
            }
            pool.tasksRemoved();
        }
    }
}
