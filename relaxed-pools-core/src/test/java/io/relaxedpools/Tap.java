package io.relaxedpools;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Runs a test's code at a chosen call into a real store, so that a narrow race in the layers above is certain. */
public final class Tap {
    public enum Point {
        BEFORE_ADD,
        BEFORE_POLL,
        AFTER_TAKE,
        AFTER_EMPTY_POLL,
        BEFORE_IS_EMPTY,
        AFTER_SIZE,
        BEFORE_WALK,
        BEFORE_DETACH
    }

    private final Map<Point, Runnable> actions = new ConcurrentHashMap<>();
    private final Map<Point, Long> counts = new ConcurrentHashMap<>();
    private final AtomicBoolean doubt = new AtomicBoolean();

    public PoolSpec spec() {
        return PoolSpec.of(Algorithm.MS_QUEUE).withStore(settings -> new Tapped<>(Algorithm.MS_QUEUE.open(settings)));
    }

    /** The next thread to reach the point runs the action there. */
    public void once(Point point, Runnable action) {
        actions.put(point, action);
    }

    /** Makes the next {@code isEmpty} say no, as a store may while another operation is under way. */
    public void doubtEmptinessOnce() {
        doubt.set(true);
    }

    /** Returns how often the point has been reached. */
    public long count(Point point) {
        return counts.getOrDefault(point, 0L);
    }

    public boolean isSpent() {
        return actions.isEmpty() && !doubt.get();
    }

    private void reach(Point point) {
        counts.merge(point, 1L, Long::sum);
        Runnable action = actions.remove(point);
        if (action != null) {
            action.run();
        }
    }

    private final class Tapped<E> implements Store<E> {
        private final Store<E> store;

        Tapped(Store<E> store) {
            this.store = store;
        }

        @Override
        public void add(E item) {
            reach(Point.BEFORE_ADD);
            store.add(item);
        }

        @Override
        public E poll() {
            reach(Point.BEFORE_POLL);
            E item = store.poll();
            reach(item == null ? Point.AFTER_EMPTY_POLL : Point.AFTER_TAKE);
            return item;
        }

        @Override
        public boolean isEmpty() {
            reach(Point.BEFORE_IS_EMPTY);
            return !doubt.getAndSet(false) && store.isEmpty();
        }

        @Override
        public long size() {
            long size = store.size();
            reach(Point.AFTER_SIZE);
            return size;
        }

        @Override
        public Cursor<E> cursor() {
            reach(Point.BEFORE_WALK);
            return store.cursor();
        }

        @Override
        public Taker<E> attach(int node) {
            return new Taker<>() {
                @Override
                public E poll() {
                    return Tapped.this.poll();
                }

                @Override
                public void detach() {
                    reach(Point.BEFORE_DETACH);
                }
            };
        }

        @Override
        public long failedCas() {
            return store.failedCas();
        }
    }
}
