package io.relaxedpools.bench.load;

import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutorService;

/**
 * Submit-to-start latency at a steady rate. Each task is timed from when it was due, not from when it was submitted,
 * so a submitter that is held up omits nothing.
 *
 * <p>The submitter spins between tasks, since no sleep is exact enough. That would swamp a comparison of process CPU,
 * so the executor's CPU is that of all other Java threads plus the time that the submitter spends in {@code execute}.
 */
final class LatencyLoad implements Load {
    private static final int WARM_UP_TASKS = 25_000;
    private static final int WARM_UP_PASSES = 8;
    private static final long WARM_UP_INTERVAL_NANOS = 20_000;

    private final ExecutorService executor;
    private final long intervalNanos;
    private final int workers;
    private final boolean virtual;

    LatencyLoad(ExecutorService executor, int workers, boolean virtual, int tasksPerSecond) {
        this.executor = executor;
        this.workers = workers;
        this.virtual = virtual;
        intervalNanos = 1_000_000_000L / tasksPerSecond;
    }

    static LatencyLoad warmedUp(String name, Shape shape, int tasksPerSecond) {
        LatencyLoad load = new LatencyLoad(
                Contenders.executor(name, shape.takers()),
                shape.takers(),
                name.equals(Contenders.VIRTUAL),
                tasksPerSecond);
        // At a low rate the warm-up rounds alone make too few calls for the code to be compiled.
        // On two CPUs a compiler that is still at work holds a worker up for milliseconds.
        for (int pass = 0; pass < WARM_UP_PASSES; pass++) {
            load.measure(WARM_UP_TASKS, WARM_UP_INTERVAL_NANOS);
        }
        return load;
    }

    @Override
    public Map<Metric, Double> round(long nanos) {
        return measure((int) Math.max(1, nanos / intervalNanos), intervalNanos);
    }

    private Map<Metric, Double> measure(int tasks, long interval) {
        Completions completions = new Completions(Credits.TINY_BATCH, workers, virtual);
        Probe[] probes = new Probe[tasks];
        Arrays.setAll(probes, i -> new Probe(completions));

        Duration processBefore = Usage.processCpu();
        long othersBefore = Usage.otherThreadsCpuNanos();
        long start = System.nanoTime();
        long submitting = 0;
        for (int i = 0; i < tasks; i++) {
            submitting += submitAt(start + (i + 1) * interval, probes[i]);
        }
        completions.await(tasks, Team.PATIENCE_NANOS);
        double percent = 100.0 / (System.nanoTime() - start);
        long executorCpu = Usage.otherThreadsCpuNanos() - othersBefore + submitting;
        long processCpu = Usage.processCpu().minus(processBefore).toNanos();

        long[] latencies = new long[tasks];
        Arrays.setAll(latencies, i -> probes[i].started - (start + (i + 1) * interval));
        Arrays.sort(latencies);
        return Map.of(
                Metric.P50,
                Statistics.percentile(latencies, 50) / 1e3,
                Metric.P99,
                Statistics.percentile(latencies, 99) / 1e3,
                Metric.EXECUTOR_CPU,
                executorCpu * percent,
                Metric.PROCESS_CPU,
                processCpu * percent);
    }

    /** Returns the time spent in {@code execute}. */
    private long submitAt(long due, Probe probe) {
        long now = System.nanoTime();
        while (now - due < 0) {
            now = System.nanoTime();
        }
        executor.execute(probe);
        return System.nanoTime() - now;
    }

    @Override
    public void close() throws InterruptedException {
        Contenders.close(executor);
    }

    private static final class Probe implements Runnable {
        private final Completions completions;
        volatile long started;

        Probe(Completions completions) {
            this.completions = completions;
        }

        @Override
        public void run() {
            started = System.nanoTime();
            completions.count();
        }
    }
}
