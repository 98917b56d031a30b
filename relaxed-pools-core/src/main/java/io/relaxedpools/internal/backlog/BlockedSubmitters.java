package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.wait.ParkedThreads;
import io.relaxedpools.internal.wait.WaitQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one list of submitters that wait for room. After a change, the oldest whose task fits is woken, and then the next.
 *
 * <p>A task may not fit although there is a place, because of its key or its group. So finding one can take a walk.
 * {@link #changed} is set after each change and cleared before each walk, and a submitter looks for itself once it is
 * listed. After a long walk the next is put off, so that a crowd which cannot go on costs the others little.
 */
final class BlockedSubmitters {
    private static final int LONG_WALK = 64;
    private static final int PAUSE_FOR_EACH_NANO = 8;

    private final BooleanSupplier anyMayFit;
    private final Workers workers;
    private final Timer timer;
    private final WaitQueue queue = new WaitQueue(this::isWorthAWalk, this::wakeOne);
    private final Predicate<BooleanSupplier> fits = this::fits;
    private final Runnable endPause = this::endPause;
    private volatile boolean changed;
    private volatile boolean paused;
    /** Confined to the one thread that is waking. */
    private int steps;

    /** Takes a quick test, which rules out all of them. */
    BlockedSubmitters(BooleanSupplier anyMayFit, Workers workers, Timer timer) {
        this.anyMayFit = anyMayFit;
        this.workers = workers;
        this.timer = timer;
    }

    /** Repeats an attempt to submit whenever the task fits. Null is a timeout. */
    <T> @Nullable T retry(Supplier<@Nullable T> attempt, BooleanSupplier taskFits, long nanos)
            throws InterruptedException {
        return queue.retry(attempt, taskFits, nanos);
    }

    void signal() {
        if (queue.isAnyWaiting()) {
            if (!changed) {
                changed = true;
            }
            if (!isPaused()) {
                queue.signal();
            }
        }
    }

    boolean isAnyWaiting() {
        return queue.isAnyWaiting();
    }

    /** The timer ends with the executor. */
    private boolean isPaused() {
        return paused && !workers.isShutdown();
    }

    private boolean isWorthAWalk() {
        return changed && !isPaused();
    }

    private boolean wakeOne(ParkedThreads parked) {
        if (!isWorthAWalk()) {
            return false;
        }
        changed = false;
        try {
            return anyMayFit.getAsBoolean() && walk(parked);
        } catch (OutOfMemoryError e) {
            // The walk needs memory, and the caller may have a task in hand.
            changed = true;
            return parked.wakeOne();
        }
    }

    private boolean walk(ParkedThreads parked) {
        steps = 0;
        long start = System.nanoTime();
        boolean woke = parked.wakeFirst(fits);
        if (!woke && steps > LONG_WALK) {
            pause(PAUSE_FOR_EACH_NANO * (System.nanoTime() - start));
        }
        return woke;
    }

    private boolean fits(BooleanSupplier waiter) {
        steps++;
        try {
            if (!waiter.getAsBoolean()) {
                return false;
            }
        } catch (RuntimeException e) {
            // From the equals of its key or tenant. It meets that itself when it is woken.
        }
        // Before it is woken, as it reads this to wake the next.
        changed = true;
        return true;
    }

    private void pause(long nanos) {
        paused = true;
        try {
            timer.after(nanos, endPause);
        } catch (RuntimeException | Error e) {
            paused = false;
        }
    }

    private void endPause() {
        paused = false;
        queue.signal();
    }
}
