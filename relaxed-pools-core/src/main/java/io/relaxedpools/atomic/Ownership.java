package io.relaxedpools.atomic;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a {@link QueueLock}, and how often. Waiters park on this object, and its superclass is how the JVM finds
 * the owner for a thread dump and for deadlock detection.
 *
 * <p>The owner and the count are plain fields. Only the owner writes them, between its two volatile writes of {@code
 * held}. Another thread may read a stale owner but never itself, since it cleared the field when it last let go.
 */
@SuppressWarnings("serial") // never serialized
final class Ownership extends AbstractOwnableSynchronizer {
    private static final VarHandle HELD = Fields.find(MethodHandles.lookup(), "held", boolean.class);

    private volatile boolean held;
    private long holds;

    boolean isFree() {
        return !held;
    }

    boolean isMine() {
        return getExclusiveOwnerThread() == Thread.currentThread();
    }

    /** May be stale, unless it is the caller. */
    @Nullable
    Thread owner() {
        return getExclusiveOwnerThread();
    }

    /** Makes the caller the owner, with one hold, if there is none. */
    boolean tryTake() {
        if (!HELD.compareAndSet(this, false, true)) { // linearization point
            return false;
        }
        setExclusiveOwnerThread(Thread.currentThread());
        holds = 1;
        return true;
    }

    /** Changes the owner's count of holds, and returns the new one. */
    long addHolds(long change) {
        holds += change;
        return holds;
    }

    /** Lets go, and returns how many holds the caller still had. */
    long release() {
        long released = holds;
        setExclusiveOwnerThread(null);
        held = false; // linearization point
        return released;
    }
}
