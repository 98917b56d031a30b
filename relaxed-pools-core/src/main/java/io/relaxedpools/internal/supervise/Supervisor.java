package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.timer.Reporters;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.worker.Phase;
import io.relaxedpools.internal.worker.StartFailure;
import io.relaxedpools.internal.worker.Supervision;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Arms each {@link Watch} of an executor when there is something for it to watch, and ends the timer with the executor. */
public final class Supervisor implements Supervision {
    private final WorkerPool pool;
    private final Timer timer;
    private final Reporters reporters;
    private final boolean virtualThreads;
    private final GrowthWatch growth;
    private final StartWatch starts;
    private final @Nullable StuckWatch stuck;
    private final CountDownLatch terminated = new CountDownLatch(1);
    /** Made when the size is first automatic. */
    private volatile @Nullable SizingWatch sizing;

    /** Null unless waits are watched. */
    private volatile @Nullable WaitWatch waits;

    /** @param stuckAfterNanos 0 if tasks are not watched */
    public Supervisor(WorkerPool pool, Timer timer, Reporters reporters, long stuckAfterNanos, boolean virtualThreads) {
        this.pool = pool;
        this.timer = timer;
        this.reporters = reporters;
        this.virtualThreads = virtualThreads;
        this.growth = new GrowthWatch(timer, pool);
        this.starts = new StartWatch(timer, pool);
        this.stuck = stuckAfterNanos == 0 ? null : new StuckWatch(timer, reporters, pool, stuckAfterNanos);
    }

    private SizingWatch sizing() {
        SizingWatch made = sizing;
        return made != null ? made : makeSizing();
    }

    private synchronized SizingWatch makeSizing() {
        SizingWatch made = sizing;
        if (made == null) {
            made = new SizingWatch(timer, pool, virtualThreads);
            sizing = made;
        }
        return made;
    }

    /** Call before the first task. */
    public void growOnlyWhenFull() {
        growth.enabled = false;
    }

    /** Call before the first task. */
    public void watchWaits() {
        pool.backlog().watch();
        waits = new WaitWatch(timer, pool);
        pool.updateCanStart();
    }

    public long oldestWaitNanos() {
        WaitWatch made = waits;
        return made == null ? 0 : made.oldestNanos();
    }

    @Override
    public void noteDelay() {
        WaitWatch made = waits;
        if (made != null) {
            made.noteDelay();
        }
    }

    @Override
    public boolean wantsToHearOfBacklog() {
        WaitWatch watch = waits;
        if (watch != null && watch.wantsToHearOfBacklog()) {
            return true;
        }
        if (pool.size().auto()) {
            SizingWatch made = sizing;
            return made == null || !made.isArmed();
        }
        return growth.mayGrow() && !growth.isArmed();
    }

    @Override
    public void tasksWait(boolean wanting) {
        // Virtual workers start later, and nobody tells whether they were enough.
        if (wanting || virtualThreads) {
            noteDelay();
        }
        if (pool.size().auto()) {
            sizing().tryArm();
        } else if (wanting && growth.mayGrow()) {
            growth.arm();
        }
    }

    @Override
    public void noteRefusal() {
        sizing().noteRefusal();
    }

    @Override
    public void noteBacklog() {
        sizing().tryArm();
    }

    @Override
    public void noteFailure() {
        sizing().noteFailure();
    }

    @Override
    public void watchStarts() {
        starts.tryArm();
    }

    @Override
    public void workerBecameActive() {
        if (stuck != null) {
            stuck.tryArm();
        }
    }

    @Override
    public void terminated() {
        timer.close();
        reporters.close();
        terminated.countDown();
    }

    /** Returns a sentence on the controller's last decision, or null if the size is fixed. */
    public @Nullable String sizingReason() {
        return pool.size().auto() ? sizing().reason() : null;
    }

    public long stuckEver() {
        return stuck == null ? 0 : stuck.reported();
    }

    public int stuckNow() {
        return stuck == null ? 0 : stuck.stillStuck();
    }

    public boolean awaitTermination(long nanos, long start) throws InterruptedException {
        while (pool.phase() != Phase.TERMINATED) {
            long left = Parking.remaining(nanos, start);
            if (left <= 0) {
                return false;
            }
            if (!terminated.await(Math.min(left, StartFailure.RETRY_NANOS), TimeUnit.NANOSECONDS)) {
                // The timer's thread may have failed to start as well.
                starts.inspectUnlessArmed();
            }
        }
        return true;
    }
}
