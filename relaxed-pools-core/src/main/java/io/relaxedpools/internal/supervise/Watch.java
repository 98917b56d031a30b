package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.timer.Timer;
import java.util.concurrent.atomic.AtomicBoolean;

/** A periodic check that runs only while it has something to watch, so that an idle executor has no timer. */
abstract class Watch {
    private final Timer timer;
    private final long periodNanos;
    private final AtomicBoolean armed = new AtomicBoolean();

    Watch(Timer timer, long periodNanos) {
        this.timer = timer;
        this.periodNanos = periodNanos;
    }

    /** Whoever makes this true calls {@link #arm()} afterwards. */
    abstract boolean isNeeded();

    /** Runs once a period, on the timer's thread unless a subclass says otherwise. */
    abstract void inspect();

    /** Lets a subclass pass {@link #isArmed()} on. It runs before the last look of a watch that stays disarmed. */
    void armedChanged() {}

    long nextPeriodNanos() {
        return periodNanos;
    }

    final boolean isArmed() {
        return armed.get();
    }

    /** Throws if the timer is out of order; the watch is then left disarmed, for the next caller to try. */
    final void arm() {
        if (!armed.get() && armed.compareAndSet(false, true)) {
            try {
                timer.after(nextPeriodNanos(), this::tick);
            } catch (RuntimeException | Error e) {
                armed.set(false);
                throw e;
            }
        }
    }

    final void tryArm() {
        try {
            arm();
        } catch (RuntimeException | Error e) {
            // The next caller tries again.
        }
    }

    private void tick() {
        try {
            inspect();
        } finally {
            // Disarmed before the check, as those who found it armed made it needed before they looked.
            armed.set(false);
            boolean needed = isNeeded();
            if (!needed) {
                armedChanged();
                needed = isNeeded();
            }
            if (needed) {
                tryArm();
                armedChanged();
            }
        }
    }
}
