package io.relaxedpools.internal.task;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.wait.Parking;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The clock of one job under {@link TimeLimits}. The timer lets the job expire, and so does its own thread where it finds
 * the timer late: before it begins, tries again or commits.
 */
final class Deadline {
    /** After a commit the job has this long to return, so that its caller learns of the commit and not of a timeout. */
    private static final long AFTER_COMMIT_NANOS = 100_000_000;

    /** Tries the job's transition. */
    interface Expiry {
        void expire(String why, boolean evenIfBegun);
    }

    private final TimeLimits limits;
    private final Timer timer;
    private final Job job;
    private final Expiry expiry;

    private final long submitted = System.nanoTime();

    // Plain: written before the job is accepted, or by its own thread before it sets the alarm that reads them.
    private @Nullable Alarm sinceCall;
    private @Nullable Alarm untilStart;
    private long begun;

    private volatile @Nullable Alarm sinceStart;
    private volatile long lastCommit;
    private volatile int commits;

    Deadline(TimeLimits limits, Timer timer, Job job, Expiry expiry) {
        this.limits = limits;
        this.timer = timer;
        this.job = job;
        this.expiry = expiry;
    }

    void submitted() {
        try {
            if (limits.timeout != Parking.FOREVER) {
                limits.noteCall(submitted);
                sinceCall = new Alarm(this, limits.timedOut);
                timer.set(sinceCall, submitted, limits.timeout);
            }
            if (limits.maxWait < limits.timeout) {
                untilStart = new Alarm(this, limits.waitedTooLong);
                timer.set(untilStart, submitted, limits.maxWait);
            }
        } catch (OutOfMemoryError e) {
            throw new RejectedExecutionException("Task rejected: could not start the thread for its timeout", e);
        }
    }

    boolean expireIfFutile(BooleanSupplier othersWait) {
        long now = System.nanoTime();
        if (now - submitted >= limits.maxWait) {
            expire(limits.waitedTooLong);
        } else if (limits.givesWay(submitted, now, othersWait)) {
            expire(now - submitted >= limits.timeout ? limits.timedOut : limits.gaveWay);
        }
        return job.isExpired();
    }

    boolean mayBegin() {
        begun = System.nanoTime();
        if (begun - submitted >= limits.timeout) {
            expire(limits.timedOut);
            return false;
        }
        return true;
    }

    /** Throws if there is no thread for the timer, so that the body does not run without its limit. */
    void begun() {
        Alarm.cancel(untilStart);
        if (limits.runTimeout < Parking.remaining(limits.timeout, submitted)) {
            Alarm alarm = new Alarm(this, limits.ranTooLong);
            sinceStart = alarm;
            timer.set(alarm, begun, limits.runTimeout);
        }
    }

    void ended(boolean inTime) {
        cancel();
        limits.noteRun(begun - submitted, begun, inTime);
    }

    void expireIfLate() {
        long now = System.nanoTime();
        if (now - submitted >= limits.timeout) {
            expire(limits.timedOut);
        } else if (now - begun >= limits.runTimeout) {
            expire(limits.ranTooLong);
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the job's own thread commits
    void committed() {
        lastCommit = System.nanoTime();
        commits++;
    }

    private boolean isAfterCommit() {
        return commits > 0 && System.nanoTime() - lastCommit < AFTER_COMMIT_NANOS;
    }

    private void ring(String why) {
        if (!job.isCommitting() && !isAfterCommit()) {
            expire(why);
        }
        if (!job.hasOutcome() && limitsRun(why)) {
            // A commit is in the way. If it fails, or the job goes on for long after it, the limit holds again.
            timer.after(AFTER_COMMIT_NANOS / 4, () -> ring(why));
        }
    }

    private boolean limitsRun(String why) {
        return !why.equals(limits.waitedTooLong);
    }

    private void expire(String why) {
        expiry.expire(why, limitsRun(why));
        if (job.isExpired()) {
            limits.noteLoss((job.hasBegun() ? begun : System.nanoTime()) - submitted);
        }
    }

    /** Returns the end of a timeout's message. */
    String detail() {
        String state = job.hasBegun() ? " and was interrupted" : " without having started";
        int committed = commits;
        return state + ", on " + limits.subject
                + (committed == 0 ? "" : "; " + committed + " of its transactions had been committed");
    }

    void cancel() {
        Alarm.cancel(sinceCall);
        Alarm.cancel(untilStart);
        Alarm.cancel(sinceStart);
    }

    /** Apart from the deadline, so that the timer keeps nothing of a job that has ended. */
    private static final class Alarm extends Timer.Alarm {
        private static final VarHandle DEADLINE = Handles.field(MethodHandles.lookup(), "deadline", Deadline.class);

        private final String why;
        private volatile @Nullable Deadline deadline;

        Alarm(Deadline deadline, String why) {
            this.why = why;
            set(deadline);
        }

        static void cancel(@Nullable Alarm alarm) {
            if (alarm != null) {
                alarm.set(null);
            }
        }

        private void set(@Nullable Deadline value) {
            // Release: an alarm that rings in vain finds that the job has its outcome.
            DEADLINE.setRelease(this, value);
        }

        @Override
        protected boolean isCancelled() {
            return deadline == null;
        }

        @Override
        protected void ring() {
            Deadline due = deadline;
            if (due != null) {
                due.ring(why);
            }
        }
    }
}
