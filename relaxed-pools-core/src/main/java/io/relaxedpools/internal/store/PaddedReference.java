package io.relaxedpools.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * An atomic reference alone on its pair of cache lines. All accesses are volatile.
 *
 * @param <V> the type of the value
 */
public abstract class PaddedReference<V> extends Padded {
    private static final VarHandle VALUE = Handles.field(MethodHandles.lookup(), "value", Object.class);

    private volatile V value;

    private PaddedReference(V initial) {
        value = initial;
    }

    public static <V> PaddedReference<V> of(V initial) {
        return new Tail<>(initial);
    }

    public final V get() {
        return value;
    }

    public final boolean compareAndSet(V expected, V next) {
        return VALUE.compareAndSet(this, expected, next);
    }

    @SuppressWarnings("unused")
    private static final class Tail<V> extends PaddedReference<V> {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;

        Tail(V initial) {
            super(initial);
        }
    }
}
