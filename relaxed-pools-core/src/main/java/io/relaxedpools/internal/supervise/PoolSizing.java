package io.relaxedpools.internal.supervise;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.sizing.Calls;
import io.relaxedpools.internal.sizing.SizeController;
import io.relaxedpools.internal.sizing.Tick;
import io.relaxedpools.internal.supervise.Sightings.Sighting;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One controller for all tasks of an executor that has no groups. Confined to the timer, but for its reason. */
final class PoolSizing {
    private final WorkerPool pool;
    private final ComputingWorkers computing;
    private final Demand demand = new Demand();
    private volatile @Nullable Control control;

    private long completed;
    private long failed;
    private boolean waited;
    private boolean brisk;

    /** A controller, and the size that it last set or started from. Any other size comes from the user. */
    private record Control(SizeController controller, Size size) {}

    PoolSizing(WorkerPool pool, ComputingWorkers computing) {
        this.pool = pool;
        this.computing = computing;
    }

    String reason() {
        Control current = control;
        Size size = pool.size();
        return current != null && current.size.maxWorkers() == size.maxWorkers()
                ? current.controller.reason()
                : SizeController.startingReason(size.workers());
    }

    boolean hasWaiting() {
        return !pool.backlog().isEmpty() || pool.backlog().places().areAwaited();
    }

    /** Returns whether the next tick should follow at once, whether or not a task waits. */
    boolean goesOn() {
        Control current = control;
        return waited || (current != null && current.controller.awaitsCalls());
    }

    /** Returns whether few ticks are enough. */
    boolean isBrisk() {
        return brisk;
    }

    void forget() {
        control = null;
        waited = false;
    }

    /** Takes the time since the last tick, or 0 if that was long ago. */
    @SuppressWarnings("ReferenceEquality")
    void tick(Size size, Sightings sightings, long nanos, boolean turnedAway) {
        Control current = control;
        SizeController controller = current != null && current.size == size
                ? current.controller
                : new SizeController(
                                size.workers(),
                                Math.min(pool.initial(), size.maxWorkers()),
                                size.maxWorkers(),
                                UsableCpus.count())
                        .afterCalls(completed > 0);
        controller.add(observe(controller, sightings, nanos, turnedAway));
        Size next = controller.target() == size.workers() ? size : size.withTarget(controller.target());
        control = next == size || pool.resizeFrom(size, next) ? new Control(controller, next) : null;
    }

    private Tick observe(SizeController controller, Sightings sightings, long nanos, boolean turnedAway) {
        long count = pool.registry().completed() - completed;
        long threw = pool.outcomes().failedOnWorkers() - failed;
        completed += count;
        failed += threw;
        long lost = demand.advance(pool.backlog().rejected() + pool.outcomes().expired(), turnedAway, nanos > 0);
        List<Sighting> running = sightings.running();
        waited = hasWaiting() || demand.isRecent(running.size() >= controller.target());
        if (nanos == 0) {
            brisk = false;
            return Tick.unwatched(count, threw);
        }
        Calls ended = sightings.ended(count, threw);
        boolean tiny = ComputingWorkers.areTiny(ended);
        brisk = tiny || (count > 0 && controller.isCpuBound());
        double onCpu = computing.count(running, tiny, pool.registry().count(), controller.unusualAgeNanos());
        return new Tick(nanos, ended, lost, waited, running.size(), onCpu, count == 0 && Parents.prevail(running));
    }
}
