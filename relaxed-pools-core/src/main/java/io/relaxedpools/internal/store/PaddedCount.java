package io.relaxedpools.internal.store;

import java.lang.invoke.VarHandle;

/**
 * A count that one thread raises and any may read, alone on its pair of cache lines.
 *
 * <p>It is a plain field between fences, which is a release store and an acquiring load. Asked for by name, such a store
 * is a full fence until the code is fully compiled. A 32-bit JVM may split the store, so that a reader is misled once in
 * 2³² counts: this is for statistics.
 */
public abstract class PaddedCount extends Padded {
    private long count;

    private PaddedCount() {}

    public static PaddedCount zero() {
        return new Tail();
    }

    public final void increment() {
        VarHandle.releaseFence();
        count++;
    }

    public final long get() {
        long seen = count;
        VarHandle.acquireFence();
        return seen;
    }

    @SuppressWarnings("unused")
    private static final class Tail extends PaddedCount {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;
    }
}
