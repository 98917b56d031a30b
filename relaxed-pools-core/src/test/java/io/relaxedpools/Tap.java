package io.relaxedpools;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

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
        BEFORE_STEP,
        BEFORE_ATTACH,
        BEFORE_DETACH
    }

    private final Map<Point, Runnable> actions = new ConcurrentHashMap<>();
    private final Map<Point, Long> counts = new ConcurrentHashMap<>();
    private final AtomicLong skipped = new AtomicLong();
    private final AtomicBoolean doubt = new AtomicBoolean();

    public PoolSpec spec() {
        return spec(Algorithm.MS_QUEUE);
    }

    public PoolSpec spec(Algorithm algorithm) {
        return PoolSpec.of(algorithm).withStore(settings -> new Tapped<>(algorithm.open(settings)));
    }

    /** Returns how many empty slots the cursors have passed. */
    public long skipped() {
        return skipped.get();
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
            return pollFrom(store::poll);
        }

        private E pollFrom(Taker<E> taker) {
            reach(Point.BEFORE_POLL);
            E item = taker.poll();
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
            Cursor<E> cursor = store.cursor();
            return new Cursor<>() {
                @Override
                public E next() {
                    reach(Point.BEFORE_STEP);
                    long before = cursor.skipped();
                    E item = cursor.next();
                    skipped.addAndGet(cursor.skipped() - before);
                    return item;
                }

                @Override
                public long skipped() {
                    return cursor.skipped();
                }

                @Override
                public boolean remove() {
                    return cursor.remove();
                }
            };
        }

        @Override
        public Taker<E> attach(int node) {
            reach(Point.BEFORE_ATTACH);
            Taker<E> taker = store.attach(node);
            return new Taker<>() {
                @Override
                public E poll() {
                    return pollFrom(taker);
                }

                @Override
                public void detach() {
                    taker.detach();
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
