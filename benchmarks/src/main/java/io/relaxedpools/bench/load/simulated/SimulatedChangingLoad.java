package io.relaxedpools.bench.load.simulated;

import io.relaxedpools.RelaxedPool;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.queue.QueueLoad;
import java.util.List;

/** The changing load of {@link QueueLoad}. After it, one producer and one consumer go on alone, and k is read. */
public final class SimulatedChangingLoad extends SimulatedPool {
    /** The threads work most of the time, so a long window is cheap. */
    private static final int LONGER = 20;

    /** Nanoseconds. How fast k falls does not depend on the window, so neither does the time that it is given. */
    private static final double ALONE = 160e6;

    @SuppressWarnings("NullAway.Init") // set by start
    private RelaxedPool<Object> queue;

    private boolean contended = true;

    public SimulatedChangingLoad(String contender, Shape shape) {
        super(Kind.QUEUE, contender, shape);
    }

    @Override
    void start() {
        queue = RelaxedPool.create(Specs.parse(contender));
        startPolling(queue);
    }

    @Override
    double window() {
        return LONGER * super.window();
    }

    @Override
    boolean mayGoOn(int member) {
        List<Double> phases = QueueLoad.CHANGING_MICROS;
        double part = Math.max(0, machine.now() - warmUp()) / window();
        machine.work(1e3 * phases.get(Math.min(phases.size() - 1, (int) (part * phases.size()))));
        return contended || member == 0;
    }

    @Override
    void afterWindow() {
        readings.put(Metric.K, (double) queue.stats().k());
        contended = false;
        machine.work(ALONE);
        readings.put(Metric.K_ALONE, (double) queue.stats().k());
    }
}
