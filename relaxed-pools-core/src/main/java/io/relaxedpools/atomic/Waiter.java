package io.relaxedpools.atomic;

import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;

/** A thread's place in the queue of a {@link QueueLock}: a flag of its own to spin on, and then to park on. */
final class Waiter implements BooleanSupplier {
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
            return timed ? deadline - System.nanoTime() : Parking.FOREVER;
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
            Parking.unpark(thread);
        }
    }

    /** Returns true once: it settles whether a condition's signal or the waiter's giving up came first. */
    boolean claim() {
        return CLAIMED.compareAndSet(this, false, true);
    }

    /** Returns whether a signal has come. */
    @Override
    public boolean getAsBoolean() {
        return state == SIGNALLED;
    }

    /** Spins if the policy says so, and returns whether that ended with a signal. */
    boolean spin(SpinPolicy policy, Patience patience) {
        return policy.shouldSpin() && policy.spinUntil(this, Math.max(0, patience.nanosLeft()));
    }

    /** Returns true when signalled, or false when patience runs out. The thread's interrupt status is kept. */
    boolean park(Object blocker, Patience patience) {
        STATE.compareAndSet(this, AWAKE, PARKED);
        boolean interrupted = false;
        try {
            Parking.park(blocker, patience.nanosLeft(), this);
            while (state != SIGNALLED && !patience.interruptible()) {
                interrupted |= Thread.interrupted(); // or the next park would return at once
                Parking.park(blocker, Parking.FOREVER, this);
            }
        } finally {
            if (interrupted) {
                thread.interrupt();
            }
        }
        return state == SIGNALLED;
    }
}
