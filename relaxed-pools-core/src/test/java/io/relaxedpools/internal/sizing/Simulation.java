package io.relaxedpools.internal.sizing;

import static io.relaxedpools.internal.sizing.SimulatedWorkers.TICK;

import io.relaxedpools.internal.sizing.SimulatedWorkers.Running;
import java.util.ArrayList;
import java.util.List;

/** Workers with an endless backlog, in simulated time. Surplus ones leave as they finish, as the executor's do. */
final class Simulation {
    static final int CEILING = 256;

    final SizeController controller;

    private final Downstream downstream;
    private final SimulatedWorkers workers = new SimulatedWorkers();
    private double now;
    private int callers;

    /** What a stretch of time gave. The targets, one a tick, are sorted. */
    record Result(double rate, double failureShare, List<Integer> targets) {
        int workers(double quantile) {
            return targets.get((int) (quantile * (targets.size() - 1)));
        }
    }

    Simulation(Downstream downstream, int cpus) {
        this.downstream = downstream;
        this.controller = new SizeController(Math.max(8, cpus), Math.max(8, cpus), CEILING, cpus);
    }

    Result run(double seconds) {
        List<Integer> targets = new ArrayList<>();
        long completed = 0;
        long failed = 0;
        for (long ticks = Math.round(seconds / TICK); ticks > 0; ticks--) {
            Tick tick = advance(controller.target());
            controller.add(tick);
            targets.add(controller.target());
            completed += tick.ended().count();
            failed += tick.ended().failed();
        }
        targets.sort(null);
        return new Result((completed - failed) / seconds, (double) failed / Math.max(1, completed), targets);
    }

    /** The backlog ends, and the running calls with it. */
    void drain() {
        while (workers.count() > 0) {
            controller.add(advance(0));
        }
    }

    private Tick advance(int size) {
        double end = now + TICK;
        fill(size);
        while (workers.nextEnd() <= end) {
            Running done = workers.endNext();
            now = done.end();
            callers -= done.succeeds() ? 1 : 0;
            fill(size);
        }
        now = end;
        return workers.tick(now, controller, 0, size > 0);
    }

    private void fill(int size) {
        while (workers.count() < size) {
            Downstream.Call call = downstream.begin(now, callers + 1);
            callers += call.succeeds() ? 1 : 0;
            workers.start(new Running(now, now + call.seconds(), call.succeeds(), call.computes(), -1));
        }
    }
}
