package io.relaxedpools.internal.worker;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.backlog.Groups;
import io.relaxedpools.internal.backlog.Places;
import io.relaxedpools.internal.backlog.ReadyTasks;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.PaddedCount;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.wait.Parking;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One thread's loop: take a task, run it, and wait when there is none. {@link WorkerStates} has the protocol. */
final class LoopingWorker extends Worker {
    private static final Function<LoopingWorker, Boolean> AWAIT_WORK = LoopingWorker::awaitWork;
    private static final Function<LoopingWorker, Boolean> RUN_GROUPED = LoopingWorker::runGrouped;
    private static final BiFunction<LoopingWorker, Taker<Runnable>, Boolean> RUN_TASKS = LoopingWorker::runTasks;
    private static final BiFunction<LoopingWorker, Taker<Runnable>, @Nullable Runnable> TAKE = LoopingWorker::take;

    private final Placement placement;
    private final PaddedCount completed = PaddedCount.zero();

    private final Throttle throttle;

    LoopingWorker(int number, WorkerPool pool, Placement placement) {
        super(number, pool);
        this.placement = placement;
        this.throttle = new Throttle(pool.ledAt(), System.nanoTime());
    }

    /** The body of the thread. */
    @Override
    public void run() {
        if (!states.begin(status())) {
            return;
        }
        Taker<Runnable> taker = null;
        Throwable setUpFailure = null;
        try {
            placement.pin(number());
            taker = backlog.ready().attach(placement.nodeOf(number()));
            pool.workerBegan();
            setOfThread(this);
            try {
                work(taker);
            } finally {
                taker.detach();
            }
        } catch (RuntimeException | Error e) {
            setUpFailure = taker == null ? e : null;
            throw e;
        } finally {
            setOfThread(null);
            end(setUpFailure);
        }
    }

    private void work(Taker<Runnable> taker) {
        while (Boolean.TRUE.equals(SlowPath.call(RUN_TASKS, this, taker))
                || Boolean.TRUE.equals(SlowPath.call(AWAIT_WORK, this))) {
            // In separate calls, so that no frame of a waiting worker refers to its last task.
        }
    }

    /**
     * Runs the tasks that are at hand, and returns whether there was one. The JIT compiles the tasks' code into every
     * method from here down to {@code run()}, so there are few of those.
     */
    private boolean runTasks(Taker<Runnable> taker) {
        ReadyTasks ready = backlog.ready();
        boolean ranGrouped = ready.isShared() && Boolean.TRUE.equals(SlowPath.call(RUN_GROUPED, this));
        Runnable entry = SlowPath.call(TAKE, this, taker);
        if (entry == null) {
            return ranGrouped;
        }
        // In locals, since the JIT would load fields again after the fence of each take.
        WorkerPool workers = pool;
        Places places = backlog.places();
        Taker<Runnable> atHand = taker.atHand();
        setBusy(true);
        do {
            runIfAllowed(entry, workers, places);
            entry = workers.isRoutine() && !ready.isShared() ? atHand.poll() : null;
        } while (entry != null);
        setBusy(false);
        return true;
    }

    private boolean runGrouped() {
        Groups groups = backlog.groups();
        boolean ran = false;
        for (Job job = claimFrom(groups); job != null; job = claimFrom(groups)) {
            ran = true;
            setBusy(true);
            runClaimed(job);
        }
        setBusy(false);
        return ran;
    }

    private @Nullable Runnable take(Taker<Runnable> taker) {
        Runnable entry = pool.takeIfAllowed(taker);
        if (entry != null) {
            try {
                states.foundTask(status());
            } catch (RuntimeException | Error e) {
                runIfAllowed(entry, pool, backlog.places());
                throw e;
            }
        }
        return entry;
    }

    private void runIfAllowed(Runnable entry, WorkerPool workers, Places places) {
        if (entry instanceof Job job) {
            runClaimed(claim(job));
            return;
        }
        // The phase is read after the take, so that no worker runs a task submitted after a pause. It is read after the
        // flag is cleared, so that a stop's interrupt is never lost.
        Thread.interrupted();
        if (workers.isRoutine() || mayRun(entry)) {
            try {
                entry.run();
            } catch (Throwable failure) {
                report(failure);
            }
            completed.increment();
            places.releasePlain();
        }
    }

    /** Runs a job, and those of its flow that it hands over to. */
    private void runClaimed(@Nullable Job first) {
        for (Job job = first; job != null; job = claim(run(job))) {
            Thread.interrupted();
            interruptIfStopped();
        }
    }

    private boolean mayRun(Runnable entry) {
        if (pool.putBackIfPaused(entry)) {
            return false;
        }
        interruptIfStopped();
        return true;
    }

    @Override
    void countCompleted() {
        completed.increment();
    }

    @Override
    public long completed() {
        return completed.get();
    }

    /** Waits for a reason to look for a task again. Returns false if the worker is to exit. */
    private boolean awaitWork() {
        throttle.endRun(System.nanoTime(), completed());
        if (!(pool.isRoutine() && states.spin(status())) && !park()) {
            return false;
        }
        // Under a capacity, the tasks of one millisecond could be refused while workers sleep.
        status().wantsLead = throttle.beginRun(System.nanoTime(), !backlog.isBounded());
        return true;
    }

    /** Returns false if the worker is to exit instead. */
    private boolean park() {
        idleFlows.close();
        children.forget();
        Size size = pool.size();
        long left = Parking.remaining(pool.keepAliveNanos(), throttle.idleSince());
        if (pool.tryRetire(this, left <= 0)) {
            return false;
        }
        Thread.interrupted();
        states.park(status(), left, throttle.standbyNanos(System.nanoTime()), () -> pool.hasReasonToWake(size));
        pool.workerBecameActive();
        return true;
    }
}
