package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Credits;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Statistics;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.harness.Usage;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.locks.LockSupport;

/**
 * Submit-to-start latency at a steady rate. The pacer sleeps until a task is due, which leaves the CPUs free, and then
 * submits all that are. A task is timed from when it was due, or from the end of the pacer's last sleep if that is later.
 * So oversleeping is not charged to the executor, whereas an {@code execute} that holds the pacer up omits nothing.
 *
 * <p>The executor's CPU is that of all other Java threads plus the time that the pacer spends in {@code execute}.
 */
public final class LatencyLoad implements Load {
    private static final int WARM_UP_TASKS = 25_000;
    private static final int WARM_UP_PASSES = 8;
    private static final long WARM_UP_INTERVAL_NANOS = 20_000;

    private final ExecutorService executor;
    private final long intervalNanos;
    private final int workers;
    private final boolean virtual;

    public LatencyLoad(ExecutorService executor, int workers, boolean virtual, int tasksPerSecond) {
        this.executor = executor;
        this.workers = workers;
        this.virtual = virtual;
        intervalNanos = 1_000_000_000L / tasksPerSecond;
    }

    public static LatencyLoad warmedUp(String name, Shape shape, int tasksPerSecond) {
        return warmedUp(
                Contenders.executor(name, shape.takers()), shape, name.equals(Contenders.VIRTUAL), tasksPerSecond);
    }

    public static LatencyLoad warmedUp(ExecutorService executor, Shape shape, boolean virtual, int tasksPerSecond) {
        LatencyLoad load = new LatencyLoad(executor, shape.takers(), virtual, tasksPerSecond);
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
        long ownBefore = Usage.ownCpuNanos();
        long start = System.nanoTime();
        long submitting = 0;
        long woke = start;
        for (int i = 0; i < tasks; i++) {
            long due = start + (i + 1) * interval;
            long now = System.nanoTime();
            while (now - due < 0) {
                LockSupport.parkNanos(due - now);
                now = System.nanoTime();
                woke = now;
            }
            probes[i].due = woke - due > 0 ? woke : due;
            executor.execute(probes[i]);
            submitting += System.nanoTime() - now;
        }
        completions.await(tasks, Team.PATIENCE_NANOS);
        double percent = 100.0 / (System.nanoTime() - start);
        long ownCpu = Usage.ownCpuNanos() - ownBefore;
        long othersCpu = Usage.otherThreadsCpuNanos() - othersBefore;
        long processCpu = Usage.processCpu().minus(processBefore).toNanos();

        long[] latencies = new long[tasks];
        Arrays.setAll(latencies, i -> probes[i].started - probes[i].due);
        Arrays.sort(latencies);
        return Map.of(
                Metric.P50,
                Statistics.percentile(latencies, 50) / 1e3,
                Metric.P99,
                Statistics.percentile(latencies, 99) / 1e3,
                Metric.EXECUTOR_CPU,
                (othersCpu + submitting) * percent,
                Metric.CALL_CPU,
                (ownCpu + othersCpu) / 1e3 / tasks,
                Metric.PROCESS_CPU,
                processCpu * percent);
    }

    @Override
    public void close() throws InterruptedException {
        Contenders.close(executor);
    }

    private static final class Probe implements Runnable {
        private final Completions completions;
        long due;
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
