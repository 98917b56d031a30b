package io.relaxedpools.internal.supervise;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.sizing.SizeController;
import io.relaxedpools.internal.sizing.Tick;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.Worker;
import io.relaxedpools.internal.worker.WorkerPool;
import io.relaxedpools.internal.worker.WorkerRegistry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a {@link SizeController} while tasks wait or are refused, and applies its target. It reads the counters that
 * workers keep anyway, so it adds nothing to the path of a task.
 */
final class SizingWatch extends Watch {
    /** Refusals come one by one, so each stands for demand for this many ticks. */
    private static final int TICKS_PER_REFUSAL = 20;

    /** The same while every worker stays busy, so that rare refusals behind slow tasks count too. */
    private static final int TICKS_PER_REFUSAL_IF_BUSY = 400;

    /** Tasks quicker than this need few ticks to be measured, and each tick costs thousands of them. */
    private static final long TINY_TASK_NANOS = 20_000;

    private static final long BRISK_PERIOD_NANOS = 10 * Tick.PERIOD_NANOS;

    private final WorkerPool pool;
    private final WorkerRegistry registry;
    private final ComputingWorkers computing;
    private final TaskAges ages = new TaskAges();

    private volatile boolean refused;
    private volatile boolean brisk;
    private volatile @Nullable Control control;

    // The rest is confined to the timer.

    /** Whether the last tick found demand, so that the time since then can be measured. */
    private boolean continuous;

    private long time;
    private long completed;
    private long failed;
    private long expired;
    private int ticksSinceRefusal = TICKS_PER_REFUSAL_IF_BUSY;

    /** A controller, and the size that it last set or started from. Any other size comes from the user. */
    private record Control(SizeController controller, Size size) {}

    SizingWatch(Timer timer, WorkerPool pool, boolean virtualThreads) {
        super(timer, Tick.PERIOD_NANOS);
        this.pool = pool;
        this.registry = pool.registry();
        this.computing = new ComputingWorkers(virtualThreads);
    }

    void noteRefusal() {
        if (!refused) {
            refused = true;
        }
        tryArm();
    }

    String reason() {
        Control current = control;
        Size size = pool.size();
        return current != null && current.size.maxWorkers() == size.maxWorkers()
                ? current.controller.reason()
                : SizeController.startingReason(size.workers());
    }

    /** Stays armed for one tick more than there is demand, so that the controller learns of its end. */
    @Override
    boolean isNeeded() {
        return continuous || hasDemand();
    }

    private boolean hasDemand() {
        return pool.size().auto()
                && pool.phase().startsTasks()
                && (wasRefusing() || pool.hasWork() || pool.backlog().places().areAwaited());
    }

    private boolean wasRefusing() {
        boolean busy = pool.active() >= pool.size().workers();
        return refused || ticksSinceRefusal < (busy ? TICKS_PER_REFUSAL_IF_BUSY : TICKS_PER_REFUSAL);
    }

    @Override
    long nextPeriodNanos() {
        return brisk ? BRISK_PERIOD_NANOS : Tick.PERIOD_NANOS;
    }

    @Override
    void armedChanged() {
        pool.updateCanStart();
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    void inspect() {
        // A call that expired while it waited wanted a worker as much as one that was refused.
        long expiredBefore = expired;
        expired = pool.outcomes().expired();
        ticksSinceRefusal = refused || (continuous && expired != expiredBefore)
                ? 0
                : Math.min(TICKS_PER_REFUSAL_IF_BUSY, ticksSinceRefusal + 1);
        refused = false;
        pool.backlog().places().forgetFullness();
        Size size = pool.size();
        if (!size.auto()) {
            control = null;
            ages.forget();
            continuous = false;
            return;
        }
        Control current = control;
        SizeController controller = current != null && current.size == size
                ? current.controller
                : new SizeController(size.workers(), size.maxWorkers(), UsableCpus.count());
        observe(controller);
        Size next = controller.target() == size.workers() ? size : size.withTarget(controller.target());
        control = next == size || pool.resizeFrom(size, next) ? new Control(controller, next) : null;
    }

    private void observe(SizeController controller) {
        long now = System.nanoTime();
        long completedNow = registry.completed();
        long failedNow = pool.outcomes().failedOnWorkers();
        long ended = completedNow - completed;
        long threw = failedNow - failed;
        boolean tiny = (ended - threw) * TINY_TASK_NANOS > (now - time) * Math.max(1, registry.count());
        brisk = tiny || (ended > 0 && controller.isCpuBound());
        boolean demand = hasDemand();
        if (!demand) {
            ticksSinceRefusal = TICKS_PER_REFUSAL_IF_BUSY;
            ages.forget();
            controller.keptUp();
        } else if (continuous) {
            List<Worker> workers = registry.workers();
            long age = ages.median(workers, now - time);
            // Such tasks have no time to wait for anything, though a glance often finds their workers between two.
            // That says nothing of workers which are stuck in other tasks.
            double onCpu = tiny && age == 0 ? workers.size() : computing.count(workers);
            controller.add(new Tick(now - time, ended, threw, onCpu, age));
        }
        continuous = demand;
        time = now;
        completed = completedNow;
        failed = failedNow;
    }
}
