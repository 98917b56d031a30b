package io.relaxedpools.internal;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Padded;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Threads parked until there is something for them: consumers waiting for an item, or producers waiting for room.
 *
 * <p>A woken thread holds a <em>baton</em> until it has found what it came for or parks again. While any baton is out,
 * {@link #signal()} does nothing, which spares most calls to {@code unpark}; the thread that puts down the last one
 * wakes the next if there is still demand. No wake-up is lost, because each side writes before it reads, and all these
 * accesses are volatile:
 *
 * <ul>
 *   <li>a supplier creates demand, then reads the batons and the parked count;
 *   <li>a thread about to park counts and lists itself and puts down its baton, then checks for demand;
 *   <li>any other thread puts down its baton, then checks for demand.
 * </ul>
 *
 * <p>No method takes a lock. A thread that is descheduled while it holds a baton delays wake-ups until it runs again.
 */
public final class Waiters extends Padded {
    /** A timeout that never passes. */
    public static final long FOREVER = Long.MAX_VALUE;

    private static final VarHandle BATONS = Handles.field(MethodHandles.lookup(), "batons", int.class);
    private static final VarHandle PARKED = Handles.field(MethodHandles.lookup(), "parked", int.class);
    private static final Object NOTHING = new Object();

    private final Deque<Waiter> waiters = new ConcurrentLinkedDeque<>();
    private final BooleanSupplier demand;
    private final Reserve reserve;
    private final boolean newestFirst;
    private volatile int batons;
    /** At least the number of listed waiters that nobody has woken. */
    private volatile int parked;

    /** Where another thread can be had when none is parked. */
    public interface Reserve {
        /** No reserve. */
        Reserve NONE = new Reserve() {
            @Override
            public boolean isAvailable() {
                return false;
            }

            @Override
            public boolean callUp() {
                return false;
            }
        };

        /** Whoever turns this true must signal afterwards if there is demand. */
        boolean isAvailable();

        /** Starts a thread that begins with a baton, or else returns false having become unavailable. */
        boolean callUp();
    }

    private Waiters(BooleanSupplier demand, Reserve reserve, boolean newestFirst) {
        this.demand = demand;
        this.reserve = reserve;
        this.newestFirst = newestFirst;
    }

    /** For callers: whoever has waited longest is woken first. */
    public static Waiters oldestFirst(BooleanSupplier demand) {
        return new Waiters(demand, Reserve.NONE, false);
    }

    /** For workers: the warmest is woken first, so that those not needed time out. */
    public static Waiters newestFirst(BooleanSupplier demand, Reserve reserve) {
        return new Waiters(demand, reserve, true);
    }

    /** Makes sure that somebody will look at the demand which the caller has just created with a volatile write. */
    public void signal() {
        if (batons == 0 && (parked > 0 || reserve.isAvailable())) {
            wakeWithFirstBaton();
        }
    }

    /** Signals if there is demand. */
    public void signalIfNeeded() {
        if (batons == 0 && isAnyoneAvailable() && demand.getAsBoolean()) {
            wakeWithFirstBaton();
        }
    }

    private void wakeWithFirstBaton() {
        while (BATONS.compareAndSet(this, 0, 1)) {
            // Signals were ignored while this thread held the baton, hence the second look.
            if (passBaton(() -> wakeListed(NOTHING) || reserve.callUp())
                    || !isAnyoneAvailable()
                    || !demand.getAsBoolean()) {
                return;
            }
        }
    }

    private boolean isAnyoneAvailable() {
        return isAnyParked() || reserve.isAvailable();
    }

    /** Puts down the caller's baton unless {@code handOver} gives it to another thread. */
    private boolean passBaton(BooleanSupplier handOver) {
        boolean passed = false;
        try {
            passed = handOver.getAsBoolean();
            return passed;
        } finally {
            if (!passed) {
                BATONS.getAndAdd(this, -1);
            }
        }
    }

    /** Issues a further baton, if {@code handOver} finds a thread for it. */
    public boolean issueBaton(BooleanSupplier handOver) {
        BATONS.getAndAdd(this, 1);
        if (passBaton(handOver)) {
            return true;
        }
        signalIfNeeded();
        return false;
    }

    /** Wakes one parked thread, whatever batons are out. Its {@link #await} returns {@code gift}. */
    public boolean wakeOne(@Nullable Object gift) {
        return isAnyParked() && issueBaton(() -> wakeListed(gift == null ? NOTHING : gift));
    }

    /** Wakes every thread that is parked now. */
    public void wakeAll() {
        for (Waiter waiter : waiters.toArray(new Waiter[0])) {
            issueBaton(() -> wake(waiter, NOTHING) && unlist(waiter));
        }
    }

    private boolean unlist(Waiter waiter) {
        waiters.removeLastOccurrence(waiter);
        return true;
    }

    private boolean wakeListed(Object gift) {
        while (true) {
            Waiter waiter = newestFirst ? waiters.pollLast() : waiters.pollFirst();
            if (waiter == null || wake(waiter, gift)) {
                return waiter != null;
            }
        }
    }

    private boolean wake(Waiter waiter, Object gift) {
        if (!waiter.settle(gift)) {
            return false;
        }
        PARKED.getAndAdd(this, -1);
        LockSupport.unpark(waiter.thread);
        return true;
    }

    /**
     * Parks until woken, interrupted or out of time, unless {@code ready} holds once the caller is listed. It must hold
     * whenever there is demand. The caller always comes back with a baton, and keeps its interrupt status.
     *
     * @return what {@link #wakeOne} gave, if anything
     */
    public @Nullable Object await(boolean holdsBaton, long nanos, BooleanSupplier ready) {
        Waiter waiter = new Waiter();
        PARKED.getAndAdd(this, 1);
        waiters.addLast(waiter);
        if (holdsBaton) {
            BATONS.getAndAdd(this, -1);
        }
        try {
            if (!ready.getAsBoolean()) {
                waiter.park(this, nanos);
            }
        } finally {
            if (waiter.settle(NOTHING)) {
                BATONS.getAndAdd(this, 1);
                PARKED.getAndAdd(this, -1);
                unlist(waiter);
            }
        }
        Object gift = waiter.gift;
        return gift == NOTHING ? null : gift;
    }

    /** Puts down a baton, and wakes the next thread if it was the last and there is still demand. */
    public void dropBaton() {
        BATONS.getAndAdd(this, -1);
        signalIfNeeded();
    }

    /** Repeats an attempt that has just failed, parking in between, until it gives a result; null on timeout. */
    public <T> @Nullable T retry(Supplier<@Nullable T> attempt, long nanos) throws InterruptedException {
        long start = System.nanoTime();
        boolean holdsBaton = false;
        try {
            for (long left = nanos; left > 0; left = remaining(nanos, start)) {
                await(holdsBaton, left, demand);
                holdsBaton = true;
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                T result = attempt.get();
                if (result != null) {
                    return result;
                }
            }
            return null;
        } finally {
            if (holdsBaton) {
                dropBaton();
            }
        }
    }

    /** Returns what is left of a timeout that began at {@code start}. */
    public static long remaining(long nanos, long start) {
        return nanos == FOREVER ? FOREVER : nanos - (System.nanoTime() - start);
    }

    public boolean isAnyParked() {
        return parked > 0 && !waiters.isEmpty();
    }

    public boolean isAnyBatonOut() {
        return batons > 0;
    }

    /** One spell of waiting. Its waker and its own thread race to settle it, and the winner supplies the baton. */
    private static final class Waiter {
        private static final VarHandle GIFT = Handles.field(MethodHandles.lookup(), "gift", Object.class);

        final Thread thread = Thread.currentThread();
        volatile @Nullable Object gift;

        boolean settle(Object outcome) {
            return gift == null && GIFT.compareAndSet(this, null, outcome);
        }

        void park(Object blocker, long nanos) {
            long start = System.nanoTime();
            long left = nanos;
            while (gift == null && left > 0 && !thread.isInterrupted()) {
                if (left == FOREVER) {
                    LockSupport.park(blocker);
                } else {
                    LockSupport.parkNanos(blocker, left);
                }
                left = remaining(nanos, start);
            }
        }
    }
}
