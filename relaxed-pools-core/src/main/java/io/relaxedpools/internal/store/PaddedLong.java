package io.relaxedpools.internal.store;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * An atomic long alone on its pair of cache lines. Accesses are volatile unless their name says otherwise.
 *
 * <p>It uses a field updater, since a {@code VarHandle} passes through a dozen methods until it is fully compiled, and
 * needs memory when each use is first reached.
 */
public abstract class PaddedLong extends Padded {
    private static final AtomicLongFieldUpdater<PaddedLong> VALUE =
            AtomicLongFieldUpdater.newUpdater(PaddedLong.class, "value");

    private volatile long value;

    private PaddedLong() {}

    public static PaddedLong of(long initial) {
        PaddedLong cell = new Tail();
        cell.set(initial);
        return cell;
    }

    public final long get() {
        return value;
    }

    public final void set(long next) {
        value = next;
    }

    public final void setRelease(long next) {
        VALUE.lazySet(this, next);
    }

    public final boolean compareAndSet(long expected, long next) {
        return VALUE.compareAndSet(this, expected, next);
    }

    public final long addAndGet(long delta) {
        return VALUE.addAndGet(this, delta);
    }

    @SuppressWarnings("unused")
    private static final class Tail extends PaddedLong {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;
    }
}
