package io.relaxedpools.internal.wait;

import io.relaxedpools.internal.jit.SlowPath;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Callers that wait for one condition: consumers for an item, or producers for room. The oldest is woken first.
 *
 * <p>One thread is woken at a time. Until it has made its attempt, further signals do nothing, which spares most calls
 * to {@code unpark}. It then clears {@code waking} and looks at the condition, whereas a signaller makes the condition
 * true and looks at {@code waking}, so one of the two wakes the next thread.
 */
public final class WaitQueue {
    private static final Consumer<WaitQueue> WAKE_ONE = WaitQueue::wakeOne;
    private static final Consumer<WaitQueue> GUARD_STACK = WaitQueue::guardStack;

    static {
        SlowPath.load();
    }

    private final ParkedThreads parked = new ParkedThreads(false);
    private final SpinPolicy spinning = new SpinPolicy();
    /** 0 or 1. */
    private final AtomicInteger waking = new AtomicInteger();

    private final BooleanSupplier condition;
    private final Predicate<ParkedThreads> waker;

    /** Takes the condition under which an attempt may succeed. It must be judged by volatile reads. */
    public WaitQueue(BooleanSupplier condition) {
        this(condition, ParkedThreads::wakeOne);
    }

    /** For waiters that differ. A {@code waker} that wakes nobody leaves the condition false, unless nobody waits. */
    public WaitQueue(BooleanSupplier condition, Predicate<ParkedThreads> waker) {
        this.condition = condition;
        this.waker = waker;
    }

    /** Call after making the condition true with a volatile write. */
    public void signal() {
        SlowPath.runIf(needsSignal(), WAKE_ONE, this);
    }

    /** For a caller that will signal with an item in hand: if that would overflow its stack, this does so first. */
    public void prepareToSignal() {
        SlowPath.runIf(needsSignal(), GUARD_STACK, this);
    }

    public boolean isAnyWaiting() {
        return parked.isAnyWaiting();
    }

    private void guardStack() {
        StackGuard.ensureTwice();
    }

    private int needsSignal() {
        return parked.waiting() & (waking.get() - 1);
    }

    private void wakeOne() {
        StackGuard.ensure();
        do {
            if (!waking.compareAndSet(0, 1)) {
                return;
            }
            try {
                if (waker.test(parked)) {
                    return;
                }
            } catch (RuntimeException | Error e) {
                waking.set(0);
                throw e;
            }
            // A thread may have been listed and signalled while this one had the flag and nobody to give it to.
        } while (stopWaking());
    }

    /** Returns whether another thread has to be woken. */
    private boolean stopWaking() {
        waking.set(0);
        return parked.isAnyWaiting() && ParkedThreads.mayHold(condition);
    }

    /** For a caller that found the condition false: waits and attempts in turn, until a result. Null is a timeout. */
    public <T> @Nullable T retry(Supplier<@Nullable T> attempt, long nanos) throws InterruptedException {
        return retry(attempt, condition, nanos);
    }

    /** The same, for a caller whose own attempt may succeed when {@code ready} holds. */
    public <T> @Nullable T retry(Supplier<@Nullable T> attempt, BooleanSupplier ready, long nanos)
            throws InterruptedException {
        long start = nanos == Parking.FOREVER ? 0 : System.nanoTime();
        T result = nanos > 0 && spinning.shouldSpin() && spinning.spinUntil(ready, nanos) ? attempt.get() : null;
        while (result == null && Parking.remaining(nanos, start) > 0) {
            boolean chosen = parked.park(Parking.remaining(nanos, start), ready);
            try {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                result = attempt.get();
            } finally {
                if (chosen && stopWaking()) {
                    wakeOne();
                }
            }
        }
        return result;
    }
}
