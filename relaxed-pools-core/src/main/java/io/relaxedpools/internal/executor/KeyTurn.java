package io.relaxedpools.internal.executor;

import org.jspecify.annotations.Nullable;

/** A worker's time as the owner of a {@link KeyQueue}. Confined to the worker, which uses it again for the next key. */
final class KeyTurn {
    private static final long SLICE_NANOS = 1_000_000;

    /** The clock is read after 1, 2, 4 and 8 tasks, and then after each so many. */
    private static final int STRIDE = 16;

    private final WorkerPool pool;
    private final WorkerStates states;

    private final KeyQueue.Cursor position = new KeyQueue.Cursor();

    private @Nullable KeyQueue queue;
    private int taken;
    private long start;

    KeyTurn(WorkerPool pool, WorkerStates states) {
        this.pool = pool;
        this.states = states;
    }

    void begin(KeyQueue owned) {
        owned.queued = false;
        queue = owned;
        position.start(owned);
        taken = 0;
        start = System.nanoTime();
    }

    /** Call when the last task has ended. Returns the next entry, or null if the turn is over or there is none. */
    @Nullable
    Runnable next() {
        KeyQueue owned = queue;
        if (owned == null) {
            return null;
        }
        KeyedTasks keyed = pool.backlog().keyed();
        while (true) {
            Runnable seen = keyed.peekOrClose(owned, position);
            // The phase is read after the entry, so that no worker runs a task submitted after a pause. It is read
            // before
            // each take, so that the tasks which a stop hands back are the last of their key.
            Phase phase = pool.phase();
            if (seen == null || phase.isStopped()) {
                end();
                return null;
            }
            if ((phase == Phase.PAUSED || isSliceOver(owned)) && keyed.tryRequeue(owned, position)) {
                end();
                states.signal();
                return null;
            }
            Runnable entry = keyed.take(position, seen);
            if (entry != null) {
                taken++;
                return entry;
            }
        }
    }

    private void end() {
        queue = null;
        position.clear();
    }

    private boolean isSliceOver(KeyQueue owned) {
        boolean due = taken < STRIDE ? Integer.bitCount(taken) == 1 : taken % STRIDE == 0;
        if (!due || System.nanoTime() - start < SLICE_NANOS) {
            return false;
        }
        if (!pool.isRoutine() || states.mayHaveWork()) {
            return true;
        }
        // Nobody is waiting for the worker. The chunks so far become garbage all the same.
        position.moveHeadOf(owned);
        taken = 0;
        start = System.nanoTime();
        return false;
    }
}
