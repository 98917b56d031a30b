package io.relaxedpools.internal.executor;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Decides the race between a task's end, its timeout and its cancellation. Exactly one of {@link #end}, {@link
 * #timeOut}, {@link #cancel} and {@link #cancelIfWaiting} ever returns true, and its caller reports the outcome.
 *
 * <p>A task that is stopped while it waits never begins. One that is stopped while it runs is interrupted. The interrupt
 * is sent under the monitor that {@link #end} takes before it clears the flag, so it cannot arrive after the task: not in
 * a worker's next one, and not in a submitter that ran this one itself. {@code FutureTask} would leave the flag set,
 * and does not tell whether the task began.
 */
public final class StoppableRun {
    private enum Outcome {
        ENDED,
        TIMED_OUT,
        CANCELLED
    }

    // Both are written once, under the monitor, and began never after outcome.
    private volatile @Nullable Outcome outcome;
    private volatile boolean began;

    // Guarded by the monitor.
    private @Nullable Thread runner;
    private boolean interruptedBefore;

    /** Returns whether the task may run. If so, the same thread calls {@link #end} afterwards, whatever happens. */
    public synchronized boolean begin() {
        if (began || outcome != null) {
            return false;
        }
        began = true;
        runner = Thread.currentThread();
        interruptedBefore = runner.isInterrupted();
        return true;
    }

    /** Returns whether the task's own result counts. If not, the interrupt flag is again as {@link #begin} found it. */
    public synchronized boolean end() {
        runner = null;
        if (outcome == null) {
            outcome = Outcome.ENDED;
            return true;
        }
        Thread.interrupted();
        if (interruptedBefore) {
            Thread.currentThread().interrupt();
        }
        return false;
    }

    /**
     * Leaves the interrupt to the given executor. An interrupt closes the channel that its thread is blocked on, and that
     * can wait for a slow disk, which a timer must not.
     */
    public boolean timeOut(Executor interrupter) {
        // Asked first without the monitor, which a cancellation may be holding for just such an interrupt.
        boolean stopped = outcome == null && stop(Outcome.TIMED_OUT);
        if (stopped && began) {
            interrupter.execute(this::interruptRunner);
        }
        return stopped;
    }

    public boolean cancel() {
        boolean stopped = stop(Outcome.CANCELLED);
        if (stopped) {
            interruptRunner();
        }
        return stopped;
    }

    /** Leaves a task that has begun alone, and open to a timeout. */
    public synchronized boolean cancelIfWaiting() {
        return !began && stop(Outcome.CANCELLED);
    }

    private synchronized boolean stop(Outcome reason) {
        if (outcome != null) {
            return false;
        }
        outcome = reason;
        return true;
    }

    private synchronized void interruptRunner() {
        if (runner != null) {
            runner.interrupt();
        }
    }

    /** Returns whether the task was stopped while it waited, so that the executor need not keep it. */
    public boolean isDropped() {
        return outcome != null && !began;
    }

    public boolean isTimedOut() {
        return outcome == Outcome.TIMED_OUT;
    }
}
