package io.relaxedpools.executor;

import io.relaxedpools.internal.store.Padded;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A short lease under which one worker keeps up with a stream of tiny tasks by itself.
 *
 * <p>More workers would only fight it for the same cache lines, and waking them would cost the submitters a system
 * call every few tasks. So the next worker to be woken stands by, keeping its baton, for as long as the lease is
 * renewed. It steps in within about half a millisecond if the holder blocks, slows down or falls behind.
 *
 * <p>This is only ever a reason to wait briefly, so its races are harmless.
 */
final class Cover extends Padded {
    private static final long LEASE_NANOS = 250_000;

    private volatile @Nullable Object holder;
    private volatile long expiry;
    private volatile @Nullable Thread standby;

    /** Takes or renews the lease, unless another worker has it. */
    boolean claim(Object worker, long now) {
        Object current = holder;
        long left = expiry - now;
        if (current != worker) {
            if (current != null && left > 0) {
                return false;
            }
            holder = worker;
        }
        if (left < LEASE_NANOS * 3 / 4) {
            expiry = now + LEASE_NANOS;
        }
        return true;
    }

    void release(Object worker) {
        if (holder == worker) {
            holder = null;
            LockSupport.unpark(standby);
        }
    }

    /** Waits out what is left of the lease, and returns whether there was one. */
    boolean standBy() {
        if (holder == null || expiry - System.nanoTime() <= 0) {
            return false;
        }
        standby = Thread.currentThread();
        if (holder != null) {
            LockSupport.parkNanos(this, LEASE_NANOS);
        }
        standby = null;
        return true;
    }
}
