package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Padded;
import io.relaxedpools.internal.wait.ParkedThreads;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Remembers that the executor is full, so that under overload a refusal need not read the counters.
 *
 * <p>A submitter writes its thread here, checks that there is no room, and only then turns that into {@code FULL}.
 * Whoever makes room clears the field afterwards. So room that the check missed either fails the last CAS or clears its
 * result.
 */
final class FullFlag extends Padded {
    private static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", Object.class);
    private static final Object FULL = new Object();

    private volatile @Nullable Object state;

    boolean isSet() {
        return state == FULL;
    }

    void setUnless(BooleanSupplier hasRoom) {
        Object checking = Thread.currentThread();
        if (state == null && STATE.compareAndSet(this, null, checking)) {
            STATE.compareAndSet(this, checking, ParkedThreads.mayHold(hasRoom) ? null : FULL);
        }
    }

    /** Call after any volatile write that may have made room. */
    void clear() {
        if (state != null) {
            state = null;
        }
    }
}
