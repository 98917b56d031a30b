package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.executor.KeyQueue.Node;
import org.jspecify.annotations.Nullable;

/** A worker's time as the owner of a {@link KeyQueue}. Confined to the worker, which uses it again for the next key. */
final class KeyTurn {
    private static final long SLICE_NANOS = 1_000_000;

    /** The clock is read after 1, 2, 4 and 8 tasks, and then after each so many. */
    private static final int STRIDE = 16;

    private final WorkerPool pool;
    private final WorkerStates states;

    private @Nullable KeyQueue queue;
    private @Nullable Node position;
    private int taken;
    private long start;

    KeyTurn(WorkerPool pool, WorkerStates states) {
        this.pool = pool;
        this.states = states;
    }

    void begin(KeyQueue owned) {
        owned.queued = false;
        queue = owned;
        position = owned.head();
        taken = 0;
        start = System.nanoTime();
    }

    /** Call when the last task has ended. Returns the next entry, or null if the turn is over or there is none. */
    @Nullable
    Runnable next() {
        KeyQueue owned = queue;
        Node node = position;
        if (owned == null || node == null) {
            return null;
        }
        KeyedTasks keyed = pool.backlog().keyed();
        while (true) {
            node = keyed.waitingOrClose(owned, node);
            // The phase is read after the node, so that no worker runs a task submitted after a pause. It is read before
            // each claim, so that the tasks which a stop hands back are the last of their key.
            Phase phase = pool.phase();
            if (node == null || phase.isStopped()) {
                end();
                return null;
            }
            if ((phase == Phase.PAUSED || isSliceOver(owned, node)) && keyed.tryRequeue(owned, node)) {
                end();
                states.signal();
                return null;
            }
            Runnable entry = keyed.claim(node);
            if (entry != null) {
                position = node;
                taken++;
                return entry;
            }
        }
    }

    private void end() {
        queue = null;
        position = null;
    }

    private boolean isSliceOver(KeyQueue owned, Node node) {
        boolean due = taken < STRIDE ? Integer.bitCount(taken) == 1 : taken % STRIDE == 0;
        if (!due || System.nanoTime() - start < SLICE_NANOS) {
            return false;
        }
        if (!pool.isRoutine() || states.mayHaveWork()) {
            return true;
        }
        // Nobody is waiting for the worker. The nodes so far become garbage all the same.
        owned.setHead(node);
        taken = 0;
        start = System.nanoTime();
        return false;
    }
}
