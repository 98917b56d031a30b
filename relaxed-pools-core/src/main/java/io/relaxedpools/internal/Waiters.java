package io.relaxedpools.internal;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Padded;
import io.relaxedpools.internal.store.SlowPath;
import io.relaxedpools.internal.wait.StackGuard;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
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
 * A baton that was never put down would end them for good. So waking allocates nothing and first makes sure of its
 * stack, and a check for demand that runs out of memory counts as a yes.
 */
public final class Waiters extends Padded {
    /** A timeout that never passes. */
    public static final long FOREVER = Long.MAX_VALUE;

    private static final VarHandle BATONS = Handles.field(MethodHandles.lookup(), "batons", int.class);
    private static final VarHandle PARKED = Handles.field(MethodHandles.lookup(), "parked", int.class);
    private static final VarHandle ABANDONED = Handles.field(MethodHandles.lookup(), "abandoned", int.class);
    private static final int MAX_UNPARK_NANOS = 10_000;
    private static final Object NOTHING = new Object();

    @SuppressWarnings("UnnecessaryLambda") // linked in advance, so that a sweep needs no memory
    private static final Predicate<Waiter> SETTLED = waiter -> waiter.gift != null;

    private static final Consumer<Waiters> WAKE = Waiters::wakeWithFirstBaton;

    private final Deque<Waiter> waiters = new ConcurrentLinkedDeque<>();
    private final BooleanSupplier demand;
    private final Reserve reserve;
    private final boolean newestFirst;
    private final BooleanSupplier wakeOrCallUp;
    private volatile int batons;
    /** At least the number of listed waiters that nobody has woken. */
    private volatile int parked;
    /** Waiters that gave up since the last sweep, and may still be listed. It only decides when to sweep. */
    @SuppressWarnings("UnusedVariable") // read through its handle
    private volatile int abandoned;
    /** How long a call to {@code unpark} takes. */
    private volatile int unparkNanos;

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
        this.wakeOrCallUp = () -> wakeListed(NOTHING) || reserve.callUp();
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
            SlowPath.run(WAKE, this);
        }
    }

    /** For a caller that will signal with an item in hand: if that would overflow its stack, this does so first. */
    public void prepareToSignal() {
        if (batons == 0 && parked > 0) {
            StackGuard.ensureTwice();
        }
    }

    /** Signals if there is demand. */
    public void signalIfNeeded() {
        if (batons == 0 && isAnyoneAvailable() && mayHold(demand)) {
            wakeWithFirstBaton();
        }
    }

    private void wakeWithFirstBaton() {
        StackGuard.ensure();
        while (BATONS.compareAndSet(this, 0, 1)) {
            // Signals were ignored while this thread held the baton, hence the second look.
            if (passBaton(wakeOrCallUp) || !isAnyoneAvailable() || !mayHold(demand)) {
                return;
            }
        }
    }

    /** A needless wake-up is harmless, whereas the caller may have an item in hand that an error would lose. */
    private static boolean mayHold(BooleanSupplier condition) {
        try {
            return condition.getAsBoolean();
        } catch (VirtualMachineError e) {
            return true;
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
        StackGuard.ensure();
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
            issueBaton(() -> wake(waiter, NOTHING));
        }
        sweep();
    }

    private void sweep() {
        abandoned = 0;
        waiters.removeIf(SETTLED);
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
        long start = System.nanoTime();
        if (!waiter.settle(gift)) {
            return false;
        }
        PARKED.getAndAdd(this, -1);
        LockSupport.unpark(waiter.thread);
        // The baton has been passed, so nothing may fail now: no call here is made for the first time.
        long took = System.nanoTime() - start;
        // A moving average that one preempted call cannot swamp. A lost update only drops a sample.
        int before = unparkNanos;
        int most = 2 * before + 1_000 < MAX_UNPARK_NANOS ? 2 * before + 1_000 : MAX_UNPARK_NANOS;
        unparkNanos = before + ((took < most ? (int) took : most) - before) / 16;
        return true;
    }

    /** Estimates the CPU time of one sleep, on the assumption that it costs the sleeper as much as its waker. */
    public long parkingCost() {
        return 2L * unparkNanos;
    }

    /** Returns whether the caller now holds the only baton, and so may watch for demand without parking. */
    public boolean trySoleBaton(boolean holdsBaton) {
        return holdsBaton ? batons == 1 : BATONS.compareAndSet(this, 0, 1);
    }

    /**
     * Parks until woken, interrupted or out of time, unless {@code ready} holds once the caller is listed. It must hold
     * whenever there is demand. The caller always comes back with a baton, even by an exception, and keeps its
     * interrupt status.
     *
     * @return what {@link #wakeOne} gave, if anything
     */
    public @Nullable Object await(boolean holdsBaton, long nanos, BooleanSupplier ready) {
        Waiter waiter = enlist(holdsBaton);
        try {
            if (!mayHold(ready)) {
                waiter.park(this, nanos);
            }
        } finally {
            if (waiter.settle(NOTHING)) {
                BATONS.getAndAdd(this, 1);
                abandon(waiter);
            }
        }
        Object gift = waiter.gift;
        return gift == NOTHING ? null : gift;
    }

    private Waiter enlist(boolean holdsBaton) {
        Waiter waiter;
        PARKED.getAndAdd(this, 1);
        try {
            waiter = new Waiter();
            waiters.addLast(waiter);
        } catch (VirtualMachineError e) {
            BATONS.getAndAdd(this, holdsBaton ? 0 : 1);
            PARKED.getAndAdd(this, -1);
            throw e;
        }
        if (holdsBaton) {
            BATONS.getAndAdd(this, -1);
        }
        return waiter;
    }

    /** A search for each waiter that gives up would be quadratic in a crowd, so they are swept once they are half. */
    private void abandon(Waiter waiter) {
        waiter.thread = null;
        int others = (int) PARKED.getAndAdd(this, -1) - 1;
        if ((int) ABANDONED.getAndAdd(this, 1) >= others) {
            sweep();
        }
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
                boolean held = holdsBaton;
                holdsBaton = true;
                await(held, left, demand);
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
        return nanos == FOREVER ? FOREVER : Math.max(0, nanos) - (System.nanoTime() - start);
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

        /** Plain: published by listing, and afterwards touched only by whoever settles the waiter. */
        @Nullable
        Thread thread = Thread.currentThread();

        volatile @Nullable Object gift;

        boolean settle(Object outcome) {
            return gift == null && GIFT.compareAndSet(this, null, outcome);
        }

        void park(Object blocker, long nanos) {
            long start = System.nanoTime();
            long left = nanos;
            while (gift == null && left > 0 && !Thread.currentThread().isInterrupted()) {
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
