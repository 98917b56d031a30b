package io.relaxedpools.internal.sizing;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Workers with an endless backlog, in simulated time. Surplus ones leave as they finish, as the executor's do. */
final class Simulation {
    static final int CEILING = 256;

    private static final double TICK = Tick.PERIOD_NANOS / 1e9;

    final SizeController controller;

    private final Downstream downstream;
    private final PriorityQueue<Running> running = new PriorityQueue<>(Comparator.comparingDouble(Running::end));
    private double now;
    private int callers;
    private int computing;

    private record Running(double start, double end, Downstream.Call call) {}

    /** What a stretch of time gave. The targets, one a tick, are sorted. */
    record Result(double rate, double failureShare, List<Integer> targets) {
        int workers(double quantile) {
            return targets.get((int) (quantile * (targets.size() - 1)));
        }
    }

    Simulation(Downstream downstream, int cpus) {
        this.downstream = downstream;
        this.controller = new SizeController(Math.max(8, cpus), CEILING, cpus);
    }

    Result run(double seconds) {
        List<Integer> targets = new ArrayList<>();
        long completed = 0;
        long failed = 0;
        for (long ticks = Math.round(seconds / TICK); ticks > 0; ticks--) {
            Tick tick = advance(controller.target());
            controller.add(tick);
            targets.add(controller.target());
            completed += tick.completed();
            failed += tick.failed();
        }
        targets.sort(null);
        return new Result((completed - failed) / seconds, (double) failed / Math.max(1, completed), targets);
    }

    private Tick advance(int workers) {
        double end = now + TICK;
        long completed = 0;
        long failed = 0;
        fill(workers);
        while (running.element().end <= end) {
            Running done = running.remove();
            now = done.end;
            count(done.call, -1);
            completed++;
            failed += done.call.succeeds() ? 0 : 1;
            fill(workers);
        }
        now = end;
        return new Tick(Tick.PERIOD_NANOS, completed, failed, computing, 1e9 * (now - medianStart()));
    }

    private double medianStart() {
        double[] starts = running.stream().mapToDouble(Running::start).sorted().toArray();
        return starts[starts.length / 2];
    }

    private void fill(int workers) {
        while (running.size() < workers) {
            Downstream.Call call = downstream.begin(now, callers + 1);
            count(call, 1);
            running.add(new Running(now, now + call.seconds(), call));
        }
    }

    private void count(Downstream.Call call, int change) {
        callers += call.succeeds() ? change : 0;
        computing += call.computes() ? change : 0;
    }
}
