package io.relaxedpools.internal.wait;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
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
    private final ParkedThreads parked = new ParkedThreads(false);
    private final SpinPolicy spinning = new SpinPolicy();
    private final AtomicBoolean waking = new AtomicBoolean();
    private final BooleanSupplier condition;

    /** Takes the condition under which an attempt may succeed. It must be judged by volatile reads. */
    public WaitQueue(BooleanSupplier condition) {
        this.condition = condition;
    }

    /** Call after making the condition true with a volatile write. */
    public void signal() {
        if (needsSignal()) {
            wakeOne();
        }
    }

    /** For a caller that will signal with an item in hand: if that would overflow its stack, this does so first. */
    public void prepareToSignal() {
        if (needsSignal()) {
            StackGuard.ensureTwice();
        }
    }

    private boolean needsSignal() {
        return parked.isAnyWaiting() && !waking.get();
    }

    private void wakeOne() {
        StackGuard.ensure();
        do {
            if (!waking.compareAndSet(false, true)) {
                return;
            }
            try {
                if (parked.wakeOne()) {
                    return;
                }
            } catch (VirtualMachineError e) {
                waking.set(false);
                throw e;
            }
            // A thread may have been listed and signalled while this one had the flag and nobody to give it to.
        } while (stopWaking());
    }

    /** Returns whether another thread has to be woken. */
    private boolean stopWaking() {
        waking.set(false);
        return parked.isAnyWaiting() && ParkedThreads.mayHold(condition);
    }

    /** For a caller that found the condition false: waits and attempts in turn, until a result. Null is a timeout. */
    public <T> @Nullable T retry(Supplier<@Nullable T> attempt, long nanos) throws InterruptedException {
        long start = nanos == Parking.FOREVER ? 0 : System.nanoTime();
        T result = nanos > 0 && spinning.shouldSpin() && spinning.spinUntil(condition, nanos) ? attempt.get() : null;
        while (result == null && Parking.remaining(nanos, start) > 0) {
            boolean chosen = parked.park(Parking.remaining(nanos, start), condition);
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
