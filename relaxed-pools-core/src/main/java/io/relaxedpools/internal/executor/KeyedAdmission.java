package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.internal.executor.KeyQueue.Cursor;
import io.relaxedpools.internal.wait.StackGuard;

/**
 * {@link Admission} for tasks with a key. The race with a shutdown is the same: a submitter adds and then reads the phase,
 * and withdraws its task if it finds a shutdown. A task joins only a queue that is in the store or has an owner, and an
 * executor does not terminate by draining while there is one of those.
 */
public final class KeyedAdmission {
    private final Admission admission;
    private final WorkerPool pool;
    private final Backlog backlog;
    private final KeyedTasks keyed;
    private final Overload overload;
    private final WorkerStates states;

    KeyedAdmission(Admission admission, WorkerPool pool, WorkerStates states, Overload overload) {
        this.admission = admission;
        this.pool = pool;
        this.backlog = pool.backlog();
        this.keyed = backlog.keyed();
        this.overload = overload;
        this.states = states;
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
        KeyQueue queue = null;
        boolean opened = false;
        Runnable entry = task;
        try {
            entry = placed ? backlog.entryFor(task) : task;
            KeyQueue hint = key.hint;
            KeyQueue found = hint != null ? hint : keyed.find(key);
            while (queue == null) {
                KeyQueue live = found != null && found.open ? found : null;
                if (live != null && keyed.join(live, entry)) {
                    queue = live;
                } else if (live != null && !live.isClosed()) {
                    return false;
                } else {
                    queue = keyed.openIfIdle(key, entry);
                    opened = queue != null;
                    found = opened ? null : keyed.find(key);
                }
            }
        } finally {
            if (queue == null && placed) {
                backlog.freePlace();
            }
        }
        key.hint = queue;
        if (opened) {
            states.signal();
        }
        if (!pool.isRoutine() && admission.mayLackWorker()) {
            confirm(queue, entry);
        }
        return true;
    }

    /** Asked first, as a place that is reserved in vain would wake the other blocked submitters, and they this one. */
    private boolean hasRoomBehind(TaskKey key) {
        return keyed.hasRoomFor(key) || (backlog.purge() && keyed.hasRoomFor(key));
    }

    private void confirm(KeyQueue queue, Runnable entry) {
        admission.confirm(() -> {
            boolean withdrawn = keyed.withdraw(queue, entry);
            if (withdrawn) {
                backlog.release(entry);
                // With no worker to close it, an empty queue would hold up the termination.
                keyed.dropEmptyQueues();
            }
            return withdrawn;
        });
    }

    private void overflow(TaskKey key, Runnable task) {
        if (overload == Overload.REJECT) {
            throw admission.rejectAtCapacity("");
        }
        // A key that this thread owns must be passed on, whatever happens.
        StackGuard.ensureTwice();
        long start = System.nanoTime();
        Cursor position = new Cursor();
        do {
            KeyQueue owned = overload == Overload.CALLER_RUNS ? keyed.ownIfIdle(key) : null;
            if (owned != null) {
                runOnCaller(owned, position, task);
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

    private void runOnCaller(KeyQueue owned, Cursor position, Runnable task) {
        try {
            // Asked again: the key may be idle only because a stop has handed its earlier tasks back.
            admission.rejectIfShutDown();
            task.run();
        } finally {
            keyed.callerDone(owned, position);
            pool.tasksRemoved();
        }
    }
}
