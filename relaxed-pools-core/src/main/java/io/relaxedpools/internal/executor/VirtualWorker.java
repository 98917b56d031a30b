package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.wait.Parking;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A worker that moves from one virtual thread to the next. It begins on a thread that only takes a task and starts that
 * task's own thread, as a rule a {@link Dispatcher}. The task's thread runs it, takes the next and starts that one's. One
 * thread at a time acts for the worker, and {@link Thread#start} orders it after the one before.
 *
 * <p>It never waits for work: without a task it retires, as a start costs about as much as a wake-up. So of {@link
 * WorkerStates} it needs only {@code begin}, {@code retire} and race 3.
 */
final class VirtualWorker extends Worker {
    private static final long SLICE_NANOS = 10_000_000;
    private static final long BREAK_NANOS = 20_000;

    @SuppressWarnings("UnnecessaryLambda")
    private static final Runnable NOTHING = () -> {};

    /** Not padded: most of these workers live for one task. */
    private volatile long completed;

    private volatile @Nullable Runnable running;
    private long sliceStart = System.nanoTime();

    VirtualWorker(int number, WorkerPool pool, WorkerStates states, Backlog backlog) {
        super(number, pool, states, backlog);
    }

    /** Returns the tasks that are running, as they were submitted. Other kinds of worker keep no record of theirs. */
    static List<Runnable> runningTasks(List<Worker> workers) {
        return workers.stream()
                .map(worker -> worker instanceof VirtualWorker virtual ? virtual.running : null)
                .filter(Objects::nonNull)
                .map(entry -> VirtualTask.open(Backlog.taskOf(entry)))
                .toList();
    }

    /** The body of a thread that was started for this one worker. */
    @Override
    public void run() {
        begin(NOTHING);
    }

    /**
     * Returns as soon as the worker has passed to a task's thread, or retired.
     *
     * @param beforeRunningHere called if a task has to run on the calling thread after all
     */
    void begin(Runnable beforeRunningHere) {
        if (states.begin(status())) {
            proceed(null, beforeRunningHere);
        }
    }

    /** Runs the entry that this thread is for, if any. Then the worker passes to another thread, or retires. */
    private void proceed(@Nullable Runnable own, Runnable beforeRunningHere) {
        boolean passed = false;
        try {
            if (own == null) {
                pool.workerBegan();
            } else {
                runHere(own);
                leaveCarrierIfDue();
            }
            while (!passed) {
                Runnable next = take();
                if (next == null) {
                    break;
                }
                passed = startThreadOf(next, beforeRunningHere);
            }
        } finally {
            if (!passed) {
                // The thread refers to its task, and a watch may still refer to this worker.
                setThread(null);
                end(null);
            }
        }
    }

    private @Nullable Runnable take() {
        Runnable entry = turn.next();
        while (entry == null) {
            entry = pool.takeIfAllowed(backlog.unattached());
            // The phase is read after the take, so that no worker runs a task submitted after a pause.
            if (entry == null || pool.putBackIfPaused(entry)) {
                return null;
            }
            if (entry instanceof KeyQueue queue) {
                turn.begin(queue);
                entry = turn.next();
            }
        }
        return entry;
    }

    /**
     * A thread that is started on a carrier goes into that carrier's own queue, which the carrier serves until it is
     * empty. Without a break, a backlog would keep all other virtual threads of the JVM waiting.
     */
    private void leaveCarrierIfDue() {
        if (System.nanoTime() - sliceStart >= SLICE_NANOS && (turn.isUnderWay() || pool.hasWork())) {
            Thread.interrupted();
            Parking.park(this, BREAK_NANOS, () -> false);
            sliceStart = System.nanoTime();
        }
    }

    /** Returns false if the thread did not start. The task has then run on this one, so as not to be lost. */
    private boolean startThreadOf(Runnable entry, Runnable beforeRunningHere) {
        boolean started = false;
        try {
            VirtualTask task = (VirtualTask) Backlog.taskOf(entry);
            running = entry;
            // Set before the thread reads the phase, so a stop either finds the thread or is seen by it.
            setThread(task.thread());
            started = task.start(() -> proceed(entry, NOTHING)) == null;
        } finally {
            if (!started) {
                beforeRunningHere.run();
                setThread(Thread.currentThread());
                Thread.interrupted();
                runHere(entry);
            }
        }
        return started;
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // one thread at a time acts for the worker
    void countCompleted() {
        completed++;
    }

    @Override
    public long completed() {
        return completed;
    }

    private void runHere(Runnable entry) {
        interruptIfStopped();
        complete(entry, backlog);
        running = null;
    }
}
