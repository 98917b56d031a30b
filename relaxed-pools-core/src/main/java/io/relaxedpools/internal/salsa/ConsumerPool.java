package io.relaxedpools.internal.salsa;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The paper's SCPool as other threads see it: for each lane a list of the chunks assigned to one consumer, and a count
 * of spare chunks. The lists only steer the consumer. A chunk missing from them is still found through its lane.
 */
final class ConsumerPool {
    /** Bounds how many chunks go to a consumer that was fast once and has stopped. */
    private static final int MAX_SPARES = 4;

    final int node;
    private final AtomicReferenceArray<@Nullable Queue<Claim>> lists;
    private final AtomicInteger spares = new AtomicInteger(1);

    ConsumerPool(int lanes, int node) {
        this.node = node;
        this.lists = new AtomicReferenceArray<>(lanes);
    }

    boolean hasSpare() {
        return spares.get() > 0;
    }

    void useSpare() {
        spares.updateAndGet(count -> Math.max(0, count - 1));
    }

    /** Credits the consumer that finished a chunk (line 101). */
    void returnSpare() {
        spares.updateAndGet(count -> Math.min(MAX_SPARES, count + 1));
    }

    /** Line 71. */
    void enlist(int lane, Claim assignment) {
        try {
            if (lists.get(lane) == null) {
                lists.compareAndSet(lane, null, new ConcurrentLinkedQueue<>());
            }
            Queue<Claim> list = lists.get(lane);
            if (list != null) {
                list.add(assignment);
            }
            if (!assignment.stands()) {
                // Whoever superseded it may have looked for it too early.
                unlist(lane, assignment);
            }
        } catch (OutOfMemoryError e) {
            // The chunk's first item is already in the store, so its add must not fail now.
        }
    }

    /** Forgets an assignment that has been superseded. Chunks are started roughly in order, so it is near the front. */
    void unlist(int lane, Claim assignment) {
        Queue<Claim> list = lists.get(lane);
        if (list != null) {
            list.remove(assignment);
        }
    }

    /** Returns the oldest assignment that still stands, dropping those before it. */
    @Nullable
    Claim first(int lane) {
        Queue<Claim> list = lists.get(lane);
        if (list == null) {
            return null;
        }
        Claim assignment = list.peek();
        while (assignment != null && !assignment.stands()) {
            list.remove(assignment);
            assignment = list.peek();
        }
        return assignment;
    }
}
