package io.relaxedpools.internal.flow;

import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;

/**
 * The few deepest flows of a table, so that they are found without a walk over all. A flow competes for a slot each time that
 * its depth doubles. Two that race for one slot can lose it, until the next time. It keeps no flow alive.
 *
 * @param <F> the kind of flow
 */
final class DeepFlows<F extends Flow> {
    private static final int SLOTS = 16;
    private static final int LEAST_DEPTH = 16;

    private final AtomicReferenceArray<WeakReference<F>> slots = new AtomicReferenceArray<>(SLOTS);

    /** For a flow that has just got a job. It throws nothing, as that job is counted already. */
    void noteGrowth(F flow) {
        int depth = flow.waiting();
        if (depth >= LEAST_DEPTH && Integer.bitCount(depth) == 1) {
            try {
                compete(flow, depth);
            } catch (OutOfMemoryError e) {
                // It may still be found by a walk.
            }
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private void compete(F flow, int depth) {
        int shallowest = -1;
        int least = depth;
        for (int i = 0; i < SLOTS; i++) {
            WeakReference<F> slot = slots.get(i);
            F other = slot == null ? null : slot.get();
            if (other == flow) {
                return;
            }
            int waiting = other == null ? -1 : other.waiting();
            if (waiting < least) {
                least = waiting;
                shallowest = i;
            }
        }
        if (shallowest >= 0) {
            slots.set(shallowest, new WeakReference<>(flow));
        }
    }

    void forEach(Consumer<? super F> action) {
        for (int i = 0; i < SLOTS; i++) {
            WeakReference<F> slot = slots.get(i);
            F flow = slot == null ? null : slot.get();
            if (flow != null) {
                action.accept(flow);
            }
        }
    }
}
