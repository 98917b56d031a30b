package io.relaxedpools.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** An atomic long alone on its pair of cache lines. Accesses are volatile unless their name says otherwise. */
public abstract class PaddedLong extends Padded {
    private static final VarHandle VALUE = Handles.field(MethodHandles.lookup(), "value", long.class);

    static {
        // Linking a use of a VarHandle takes memory. Done now, it cannot fail a step of a thread whose heap is full.
        PaddedLong rehearsal = of(0);
        rehearsal.setOpaque(rehearsal.getOpaque());
        rehearsal.setRelease(rehearsal.getAcquire());
        rehearsal.compareAndSet(rehearsal.addAndGet(1), 0);
    }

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

    public final long getOpaque() {
        return (long) VALUE.getOpaque(this);
    }

    public final long getAcquire() {
        return (long) VALUE.getAcquire(this);
    }

    public final void set(long next) {
        value = next;
    }

    public final void setOpaque(long next) {
        VALUE.setOpaque(this, next);
    }

    public final void setRelease(long next) {
        VALUE.setRelease(this, next);
    }

    public final boolean compareAndSet(long expected, long next) {
        return VALUE.compareAndSet(this, expected, next);
    }

    public final long addAndGet(long delta) {
        return (long) VALUE.getAndAdd(this, delta) + delta;
    }

    @SuppressWarnings("unused")
    private static final class Tail extends PaddedLong {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;
    }
}
