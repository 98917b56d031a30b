package io.relaxedpools.internal.sizing;

import static io.relaxedpools.internal.sizing.SimulatedWorkers.TICK;

import io.relaxedpools.internal.sizing.Scenario.Load;
import io.relaxedpools.internal.sizing.ServiceModel.Answer;
import io.relaxedpools.internal.sizing.SimulatedWorkers.Running;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A scenario in simulated time, on a fixed size or under a controller. It follows the executor's keys and timeouts. */
public final class Play {
    static final int INITIAL = 8;
    static final int CPUS = 2;

    /** As many as the executor stays watchful after a refusal or a failure. */
    private static final int LINGERING_TICKS = 20;

    private record Waiting(double since, int key) {}

    private final Scenario scenario;
    private final Load load;
    private final ServiceModel service;
    private final SplittableRandom arrivals;
    private final SplittableRandom choices;
    private final int fixed;
    private final @Nullable SizeController controller;
    private final SimulatedWorkers workers = new SimulatedWorkers();
    private final Deque<Waiting> ready = new ArrayDeque<>();
    private final List<Deque<Waiting>> behind = new ArrayList<>();
    private final boolean[] held;

    private double now;
    private double nextArrival;
    private double nextTick = Double.POSITIVE_INFINITY;
    private boolean watching;
    private int ticksSinceLoss = LINGERING_TICKS;
    private int waiting;
    private long lost;
    private double usualRun;

    long succeeded;
    long failed;
    int mostRunning;

    private Play(Scenario scenario, int fixed, @Nullable SizeController controller) {
        this.scenario = scenario;
        this.load = scenario.load();
        this.service = new ServiceModel(scenario);
        this.arrivals = new SplittableRandom(scenario.seed() + 1);
        this.choices = new SplittableRandom(scenario.seed() + 2);
        this.fixed = fixed;
        this.controller = controller;
        this.held = new boolean[load.keys()];
        for (int key = 0; key < load.keys(); key++) {
            behind.add(new ArrayDeque<>());
        }
        for (int i = 0; i < load.held(); i++) {
            workers.start(new Running(0, Double.MAX_VALUE, true, load.heldCompute(), -1));
        }
    }

    public static Play fixed(Scenario scenario, int size) {
        return new Play(scenario, size, null);
    }

    public static Play auto(Scenario scenario) {
        return new Play(scenario, 0, new SizeController(INITIAL, INITIAL, Simulation.CEILING, CPUS));
    }

    int size() {
        return controller == null ? fixed : controller.target();
    }

    public long successes() {
        return until(scenario.seconds()).succeeded;
    }

    Play until(double end) {
        while (true) {
            double next = Math.min(Math.min(nextArrival, nextTick), workers.nextEnd());
            if (next >= end) {
                return this;
            }
            now = next;
            if (next == nextTick && controller != null) {
                tick(controller);
            } else if (next == nextArrival) {
                arrive();
            } else {
                end(workers.endNext());
            }
            fill();
            if (waiting > 0) {
                watch();
            }
        }
    }

    private void watch() {
        nextTick = Math.min(nextTick, controller == null ? nextTick : now + TICK);
    }

    private void tick(SizeController sizing) {
        ticksSinceLoss = lost > 0 ? 0 : ticksSinceLoss + 1;
        boolean wanted = waiting > 0 || ticksSinceLoss < LINGERING_TICKS;
        if (watching) {
            sizing.add(workers.tick(now, sizing, lost, wanted));
        } else {
            Calls ended = workers.takeEnded();
            sizing.add(Tick.unwatched(ended.count(), ended.failed()));
        }
        lost = 0;
        watching = wanted || sizing.awaitsCalls();
        nextTick = watching ? now + TICK : Double.POSITIVE_INFINITY;
    }

    private void arrive() {
        nextArrival = now + scenario.gap(arrivals);
        for (int i = 0; i < load.burst(); i++) {
            Waiting call = new Waiting(now, load.keys() == 0 ? -1 : arrivals.nextInt(load.keys()));
            dropExpired();
            if (waiting >= load.capacity()) {
                lost++;
                watch();
                continue;
            }
            waiting++;
            if (call.key >= 0 && held[call.key]) {
                behind.get(call.key).add(call);
                continue;
            }
            if (call.key >= 0) {
                held[call.key] = true;
            }
            ready.add(call);
            fill();
        }
    }

    private void dropExpired() {
        while (load.timeout() > 0 && !ready.isEmpty() && now - ready.element().since >= load.timeout()) {
            waiting--;
            lost++;
            handOver(ready.remove().key);
        }
    }

    private void end(Running call) {
        succeeded += call.succeeds() ? 1 : 0;
        failed += call.succeeds() ? 0 : 1;
        double run = call.end() - call.start();
        usualRun = usualRun == 0 ? run : usualRun + (run - usualRun) / 16;
        if (!call.succeeds() && size() > INITIAL) {
            watch();
        }
        handOver(call.key());
    }

    private void handOver(int key) {
        if (key >= 0) {
            Waiting next = behind.get(key).poll();
            held[key] = next != null;
            if (next != null) {
                ready.add(next);
            }
        }
    }

    private void fill() {
        while (workers.count() < size() && !ready.isEmpty()) {
            Waiting call = ready.remove();
            waiting--;
            double left = load.timeout() == 0 ? Double.POSITIVE_INFINITY : load.timeout() - (now - call.since);
            boolean givesWay = waiting > 0 && left < Math.min(2 * usualRun, 0.9 * load.timeout());
            if (left <= 0 || givesWay) {
                lost++;
                handOver(call.key);
            } else {
                start(call, left);
            }
        }
    }

    private void start(Waiting call, double left) {
        boolean computes = load.computing() > 0 && choices.nextDouble() < load.computing();
        Answer answer = computes ? compute() : service.call(now);
        boolean succeeds = answer.succeeds() && answer.seconds() <= left;
        workers.start(new Running(now, now + Math.min(left, answer.seconds()), succeeds, computes, call.key));
        mostRunning = Math.max(mostRunning, workers.count());
    }

    private Answer compute() {
        double slowing = Math.max(1, (workers.computing() + 1.0) / CPUS);
        return new Answer(scenario.service().latency() * service.spread() * slowing, true);
    }
}
