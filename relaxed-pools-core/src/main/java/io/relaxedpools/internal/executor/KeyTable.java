package io.relaxedpools.internal.executor;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The queues of the keys that have a task waiting or running. Look-ups use no lock. Changes lock one segment, which lets
 * it be copied when it has shrunk: a {@code ConcurrentHashMap} would keep its largest table for ever.
 */
final class KeyTable implements Iterable<KeyQueue> {
    private static final int SEGMENT_BITS = 5;
    private static final int SMALL = 64;

    private final Segment[] segments = new Segment[1 << SEGMENT_BITS];

    KeyTable() {
        Arrays.setAll(segments, i -> new Segment());
    }

    private Segment segmentOf(TaskKey key) {
        return segments[(key.hashCode() * 0x9E3779B9) >>> (Integer.SIZE - SEGMENT_BITS)];
    }

    /** May return a queue that is closed or not yet open. */
    @Nullable
    KeyQueue get(TaskKey key) {
        return segmentOf(key).queues.get(key);
    }

    /**
     * Makes the queue its key's, unless the key has one that is not closed.
     *
     * @param placer gives it a place in the store or an owner, before any task can join it
     */
    boolean open(KeyQueue queue, Consumer<KeyQueue> placer) {
        return segmentOf(queue.key).open(queue, placer);
    }

    /** Forgets a queue that is closed, and throws nothing. */
    void remove(KeyQueue queue) {
        try {
            segmentOf(queue.key).remove(queue);
        } catch (RuntimeException | Error e) {
            // A colliding key's equals failed, or there is no memory to shrink in. A closed queue does no harm.
        }
    }

    /** Misses no queue that is there throughout. */
    @Override
    public Iterator<KeyQueue> iterator() {
        return new Iterator<>() {
            private int next;
            private Iterator<KeyQueue> within = segments[next++].queues.values().iterator();

            @Override
            public boolean hasNext() {
                while (!within.hasNext() && next < segments.length) {
                    within = segments[next++].queues.values().iterator();
                }
                return within.hasNext();
            }

            @Override
            public KeyQueue next() {
                var unused = hasNext();
                return within.next();
            }
        };
    }

    private static final class Segment {
        private volatile Map<TaskKey, KeyQueue> queues = new ConcurrentHashMap<>();

        @GuardedBy("this")
        private int peak;

        synchronized boolean open(KeyQueue queue, Consumer<KeyQueue> placer) {
            KeyQueue present = queues.get(queue.key);
            if (present != null) {
                if (present.open && !present.isClosed()) {
                    return false;
                }
                // Not replaced, which would keep the old key object.
                queues.remove(present.key);
            }
            try {
                queues.put(queue.key, queue);
                placer.accept(queue);
            } catch (RuntimeException | Error e) {
                queues.remove(queue.key);
                throw e;
            }
            queue.open = true;
            peak = Math.max(peak, queues.size());
            return true;
        }

        synchronized void remove(KeyQueue queue) {
            queues.remove(queue.key, queue);
            if (peak > SMALL && queues.size() < peak / 8) {
                queues = new ConcurrentHashMap<>(queues);
                peak = queues.size();
            }
        }
    }
}
