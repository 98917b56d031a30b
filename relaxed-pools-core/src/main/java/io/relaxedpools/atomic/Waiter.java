package io.relaxedpools.atomic;

import io.relaxedpools.atomic.internal.Clock;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;

/** A thread's place in the queue of a {@link QueueLock}: a flag of its own to spin on, and then to park on. */
final class Waiter {
    private static final VarHandle STATE = Fields.find(MethodHandles.lookup(), "state", int.class);
    private static final VarHandle CLAIMED = Fields.find(MethodHandles.lookup(), "claimed", boolean.class);
    private static final int AWAKE = 0;
    private static final int PARKED = 1;
    private static final int SIGNALLED = 2;

    /** What, besides a signal, ends a wait. The deadline is a value of {@link System#nanoTime()}. */
    record Patience(boolean interruptible, boolean timed, long deadline) {
        static final Patience ENDLESS = new Patience(false, false, 0);
        static final Patience UNTIL_INTERRUPTED = new Patience(true, false, 0);

        static Patience atMost(long nanos) {
            return new Patience(true, true, System.nanoTime() + Math.max(0, nanos));
        }

        long nanosLeft() {
            return timed ? deadline - System.nanoTime() : Long.MAX_VALUE;
        }
    }

    private final Thread thread = Thread.currentThread();
    private volatile int state;

    @SuppressWarnings("unused") // through CLAIMED
    private volatile boolean claimed;

    /** Forgets earlier signals. Call before looking at the lock, so that a signal after the look is kept. */
    void reset() {
        state = AWAKE;
    }

    void signal() {
        if (state != SIGNALLED && (int) STATE.getAndSet(this, SIGNALLED) == PARKED) {
            LockSupport.unpark(thread);
        }
    }

    /** Returns true once: it settles whether a condition's signal or the waiter's giving up came first. */
    boolean claim() {
        return CLAIMED.compareAndSet(this, false, true);
    }

    /** Returns true when signalled, or false when patience runs out. The thread's interrupt status is kept. */
    boolean await(Object blocker, long spinNanos, Patience patience) {
        if (spinNanos > 0
                && Clock.SYSTEM.spinUntil(() -> state == SIGNALLED, Math.min(spinNanos, patience.nanosLeft()))) {
            return true;
        }
        STATE.compareAndSet(this, AWAKE, PARKED);
        boolean interrupted = false;
        while (state != SIGNALLED) {
            interrupted |= Thread.interrupted(); // or park would return at once
            long left = patience.nanosLeft();
            if (left <= 0 || (interrupted && patience.interruptible())) {
                break;
            } else if (patience.timed()) {
                LockSupport.parkNanos(blocker, left);
            } else {
                LockSupport.park(blocker);
            }
        }
        if (interrupted) {
            thread.interrupt();
        }
        return state == SIGNALLED;
    }
}
