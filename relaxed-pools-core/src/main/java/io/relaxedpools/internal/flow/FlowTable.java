package io.relaxedpools.internal.flow;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The flows of the keys or tenants that have a task waiting or running. Look-ups use no lock. Changes lock one segment, which lets
 * it be copied when it has shrunk: a {@code ConcurrentHashMap} would keep its largest table for ever.
 *
 * @param <F> the kind of flow
 */
public final class FlowTable<F extends Flow> implements Iterable<F> {
    private static final int SEGMENT_BITS = 5;
    private static final int SMALL = 64;

    private final Segment<?>[] segments = new Segment<?>[1 << SEGMENT_BITS];
    private final DeepFlows<F> deep = new DeepFlows<>();

    public FlowTable() {
        Arrays.setAll(segments, i -> new Segment<F>());
    }

    private Segment<F> segmentOf(Object key) {
        return segment((key.hashCode() * 0x9E3779B9) >>> (Integer.SIZE - SEGMENT_BITS));
    }

    @SuppressWarnings("unchecked") // as the constructor made them
    private Segment<F> segment(int index) {
        return (Segment<F>) segments[index];
    }

    /** May return a flow that is closed. */
    public @Nullable F get(Object key) {
        return segmentOf(key).flows.get(key);
    }

    /** Makes the flow its key's, unless the key has one. Returns the key's flow. */
    public F add(F flow) {
        return segmentOf(flow.key()).add(flow);
    }

    /** Forgets a flow that is closed, and throws nothing. */
    public void remove(F flow) {
        try {
            segmentOf(flow.key()).remove(flow);
        } catch (RuntimeException | Error e) {
            // A colliding key's equals failed, or there is no memory to shrink in. A closed flow does no harm.
        }
    }

    /** For a flow that has just got a waiting job. */
    public void noteGrowth(F flow) {
        deep.noteGrowth(flow);
    }

    /** Shows the deepest flows, and up to so many of all, which may be the same again. */
    public void sample(int most, Consumer<? super F> action) {
        deep.forEach(action);
        int shown = 0;
        for (Iterator<F> flows = iterator(); shown < most && flows.hasNext(); shown++) {
            action.accept(flows.next());
        }
    }

    /** Misses no flow that is there throughout. */
    @Override
    public Iterator<F> iterator() {
        return new Iterator<>() {
            private int next;
            private Iterator<F> within = segment(next++).flows.values().iterator();

            @Override
            public boolean hasNext() {
                while (!within.hasNext() && next < segments.length) {
                    within = segment(next++).flows.values().iterator();
                }
                return within.hasNext();
            }

            @Override
            public F next() {
                var unused = hasNext();
                return within.next();
            }
        };
    }

    private static final class Segment<F extends Flow> {
        private volatile Map<Object, F> flows = new ConcurrentHashMap<>();

        @GuardedBy("this")
        private int peak;

        synchronized F add(F flow) {
            F present = flows.putIfAbsent(flow.key(), flow);
            peak = Math.max(peak, flows.size());
            return present != null ? present : flow;
        }

        synchronized void remove(F flow) {
            flows.remove(flow.key(), flow);
            if (peak > SMALL && flows.size() < peak / 8) {
                flows = new ConcurrentHashMap<>(flows);
                peak = flows.size();
            }
        }
    }
}
