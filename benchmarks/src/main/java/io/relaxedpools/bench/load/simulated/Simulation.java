package io.relaxedpools.bench.load.simulated;

import io.relaxedpools.bench.agent.Probe;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.sim.Machine;
import io.relaxedpools.bench.sim.Transfers;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * A load on a {@link Machine}: a warm-up, one measured window, and a drain. All its threads run on one carrier, so its
 * own fields need no synchronization.
 */
public abstract class Simulation implements Load {
    /** The system property with the seed. */
    public static final String SEED = "simulation.seed";
    /** The system property with the window in virtual microseconds on 64 cores. Fewer cores get a longer one. */
    public static final String WINDOW = "simulation.window";

    /** The system property with the nanoseconds that a cache line takes on this host, for a case that predicts it. */
    public static final String TRANSFER = "simulation.transfer";

    /** Time to start and wake every worker, and to fill a backlog. */
    private static final double LEAST_WARM_UP = 600_000;

    private static final double PATIENCE = 2e9;
    private static final double LOOK = 20_000;

    final long seed = Long.getLong(SEED, 0);
    final Machine machine;
    final Shape shape;
    final Map<Metric, Double> readings = new EnumMap<>(Metric.class);

    /** Operations begun and ended. Once all givers have stopped, the two must meet. */
    long begun;

    long ended;
    boolean running = true;

    private int givers;
    private String hottest = "";

    Simulation(Shape shape) {
        this.shape = shape;
        double transfer = Double.parseDouble(System.getProperty(TRANSFER, "0"));
        if (transfer > 0) {
            readings.put(Metric.TRANSFER_TIME, transfer);
        }
        machine = new Machine(
                shape.sockets(), transfer, seed, thread -> !thread.getName().contains("watch-"));
    }

    /** Builds the contender and starts the threads. */
    abstract void start();

    /** Runs after the window, while the threads still do. */
    void afterWindow() {}

    double window() {
        int cores = shape.givers() + shape.takers();
        return 1e3 * Integer.getInteger(WINDOW, 2_000) * Math.min(8, Long.SIZE / cores);
    }

    double warmUp() {
        return Math.max(LEAST_WARM_UP, window() / 2);
    }

    /** Starts a thread that repeats a step until the window has ended, or the step returns false. */
    final void startGiver(BooleanSupplier step) {
        givers++;
        startThread(() -> {
            while (running && step.getAsBoolean()) {
                // Each step charges its own time.
            }
            givers--;
        });
    }

    final void startThread(Runnable body) {
        Probe.start(new Thread(body));
    }

    @Override
    public final Map<Metric, Double> round(long ignored) {
        machine.run(() -> {
            start();
            machine.work(warmUp());
            long before = ended;
            var unused = machine.takeTransfers();
            double cpuBefore = machine.cpuTime();
            machine.work(window());
            // The givers and this thread never park, unless the capacity blocks them.
            readings.put(Metric.EXECUTOR_CPU, 100 * ((machine.cpuTime() - cpuBefore) / window() - shape.givers() - 1));
            record(ended - before, machine.takeTransfers());
            afterWindow();
            running = false;
            drain();
        });
        return readings;
    }

    private void record(long operations, Transfers transfers) {
        readings.put(Metric.RATE, operations * 1e3 / window());
        readings.put(Metric.SIMULATED_RATE, operations * 1e3 / window());
        readings.put(Metric.TRANSFERS, (double) transfers.count() / Math.max(1, operations));
        hottest = transfers.hottest(Math.max(1, operations));
    }

    private void drain() {
        double deadline = machine.now() + PATIENCE;
        while ((givers > 0 || ended < begun) && machine.now() < deadline) {
            machine.work(LOOK);
        }
        if (givers > 0 || ended != begun) {
            throw new IllegalStateException(begun + " went in but " + ended + " came out");
        }
    }

    @Override
    public final String note() {
        return hottest;
    }

    @Override
    public final void close() {}
}
