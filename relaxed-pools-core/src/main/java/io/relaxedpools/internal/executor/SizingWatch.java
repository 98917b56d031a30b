package io.relaxedpools.internal.executor;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.sizing.SizeController;
import io.relaxedpools.internal.sizing.Tick;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a {@link SizeController} while tasks wait or are refused, and applies its target. It reads the counters that
 * workers keep anyway, so it adds nothing to the path of a task.
 */
final class SizingWatch extends Watch {
    /** Refusals come one by one, so each stands for demand for this many ticks. */
    private static final int TICKS_PER_REFUSAL = 20;

    private final WorkerPool pool;
    private final WorkerRegistry registry;
    private final Backlog backlog;
    private final ComputingWorkers computing;

    private volatile boolean refused;
    private volatile @Nullable Control control;

    // Confined to the timer. The counts are from the last tick, if that one was followed by this without a break.
    private boolean continuous;
    private long time;
    private long completed;
    private long failed;
    private int refusalTicks;

    /** A controller, and the size that it last set or started from. Any other size comes from the user. */
    private record Control(SizeController controller, Size size) {}

    SizingWatch(WatchTimer timer, WorkerPool pool, WorkerRegistry registry, Backlog backlog, boolean virtualThreads) {
        super(timer, Tick.PERIOD_NANOS);
        this.pool = pool;
        this.registry = registry;
        this.backlog = backlog;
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
                && (refused || refusalTicks > 0 || pool.hasWork() || backlog.hasBlockedSubmitters());
    }

    @Override
    void armedChanged() {
        pool.updateCanStart();
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    void inspect() {
        refusalTicks = refused ? TICKS_PER_REFUSAL : Math.max(0, refusalTicks - 1);
        refused = false;
        Size size = pool.size();
        if (!size.auto()) {
            control = null;
            continuous = false;
            return;
        }
        Control current = control;
        SizeController controller = current != null && current.size == size
                ? current.controller
                : new SizeController(size.workers(), size.maxWorkers(), UsableCpus.count());
        if (hasDemand()) {
            observe(controller);
        } else {
            continuous = false;
            controller.keptUp();
        }
        Size next = controller.target() == size.workers() ? size : pool.setTarget(size, controller.target());
        control = next == null ? null : new Control(controller, next);
    }

    private void observe(SizeController controller) {
        long now = System.nanoTime();
        long completedNow = registry.completed();
        long failedNow = pool.failures();
        if (continuous) {
            double onCpu = computing.count(registry.workers());
            controller.add(new Tick(now - time, completedNow - completed, failedNow - failed, onCpu));
        }
        continuous = true;
        time = now;
        completed = completedNow;
        failed = failedNow;
    }
}
