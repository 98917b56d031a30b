package io.relaxedpools.internal.flow;

import java.util.concurrent.atomic.AtomicLong;

/** How many jobs wait and how many run, in one word, so that a job which starts is never in both or in neither. */
@SuppressWarnings("serial") // never serialized
public final class Counts extends AtomicLong {
    private static final long WAITING = 1L << Integer.SIZE;
    private static final long CLOSED = -1;

    public static int waiting(long word) {
        return Math.max(0, (int) (word >> Integer.SIZE));
    }

    public static int running(long word) {
        return Math.max(0, (int) word);
    }

    /** The linearization point of a capacity: it adds a waiting job only if the counts are still those that were judged. */
    public boolean tryAddWaiting(long seen) {
        return seen != CLOSED && compareAndSet(seen, seen + WAITING);
    }

    public void addWaiting() {
        addAndGet(WAITING);
    }

    public void removeWaiting() {
        addAndGet(-WAITING);
    }

    /** The linearization point of a limit on concurrency. */
    boolean tryAddRunning(int limit) {
        for (long seen = get(); running(seen) < limit; seen = get()) {
            if (compareAndSet(seen, seen + 1)) {
                return true;
            }
        }
        return false;
    }

    /** The same for a job that has waited. */
    boolean tryStart(int limit) {
        for (long seen = get(); running(seen) < limit; seen = get()) {
            if (compareAndSet(seen, seen + 1 - WAITING)) {
                return true;
            }
        }
        return false;
    }

    void start() {
        addAndGet(1 - WAITING);
    }

    /** Takes back a start, for a job that turned out to have been dropped. */
    void undoStart() {
        addAndGet(WAITING - 1);
    }

    void removeRunning() {
        addAndGet(-1);
    }

    boolean closeIfZero() {
        return get() == 0 && compareAndSet(0, CLOSED);
    }

    boolean isClosed() {
        return get() == CLOSED;
    }
}
