package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.backlog.Groups;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.StartOnce;
import io.relaxedpools.internal.wait.Parking;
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

    private long sliceStart = System.nanoTime();

    VirtualWorker(int number, WorkerPool pool) {
        super(number, pool);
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

    /** Runs the job that this thread is for, if any. Then the worker passes to another thread, or retires. */
    private void proceed(@Nullable Job own, Runnable beforeRunningHere) {
        boolean passed = false;
        try {
            Job next = null;
            if (own == null) {
                pool.workerBegan();
            } else {
                next = runHere(own);
                leaveCarrierIfDue(next != null);
            }
            for (next = take(next); next != null; next = take(runHere(next))) {
                passed = startThreadOf(next);
                if (passed) {
                    return;
                }
                // The job runs on this thread after all, so as not to be lost.
                beforeRunningHere.run();
                setThread(Thread.currentThread());
                Thread.interrupted();
            }
        } finally {
            if (!passed) {
                // The thread refers to its task, and a watch may still refer to this worker.
                setThread(null);
                end(null);
            }
        }
    }

    /** Returns a job that is this worker's to run: the one that its flow has handed over, or else any. */
    private @Nullable Job take(@Nullable Job handedOver) {
        Job job = claim(handedOver);
        Groups groups = backlog.ready().groups();
        if (job == null && groups != null) {
            job = claimFrom(groups);
            setBusy(job != null);
        }
        while (job == null && pool.takeIfAllowed(backlog.ready().unattached()) instanceof Job ready) {
            setBusy(true);
            job = claim(ready);
        }
        return job;
    }

    /**
     * A thread that is started on a carrier goes into that carrier's own queue, which the carrier serves until it is
     * empty. Without a break, a backlog would keep all other virtual threads of the JVM waiting.
     */
    private void leaveCarrierIfDue(boolean hasNext) {
        if (System.nanoTime() - sliceStart >= SLICE_NANOS && (hasNext || pool.hasWork())) {
            Thread.interrupted();
            Parking.park(this, BREAK_NANOS, () -> false);
            sliceStart = System.nanoTime();
        }
    }

    private boolean startThreadOf(Job job) {
        StartOnce thread = job.thread();
        try {
            // Set before the thread reads the phase, so a stop either finds the thread or is seen by it.
            setThread(thread.thread());
            return thread.start(() -> proceed(job, NOTHING)) == null;
        } catch (OutOfMemoryError e) {
            return false;
        }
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

    private @Nullable Job runHere(Job job) {
        interruptIfStopped();
        if (pool.isSized()) {
            setOfThread(this);
        }
        return run(job);
    }
}
