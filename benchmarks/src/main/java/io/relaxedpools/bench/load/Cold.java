package io.relaxedpools.bench.load;

import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Work;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/**
 * The main class of a fork that measures a new JVM. It does without JMH, which would already have loaded and compiled
 * much of what the contenders use.
 */
public final class Cold {
    /** Starts each line of output that carries a reading: the metric's name and its value follow. */
    public static final String READING = "reading ";

    /** Starts the line with the load's note. */
    public static final String NOTE = "note ";

    private static final long FROM_NANOS = TimeUnit.MILLISECONDS.toNanos(800);
    private static final long TO_NANOS = TimeUnit.MILLISECONDS.toNanos(1800);
    /** The sampler may get its CPU late, and the load must still be running then. */
    private static final long MARGIN_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private Cold() {}

    /** Takes a workload, a contender and a shape. */
    public static void main(String[] args) {
        int status = 1;
        try {
            Load load = Workload.valueOf(args[0]).open(args[1], Shape.parse(args[2]), new Work(0));
            try {
                load.round(0).forEach((metric, value) -> System.out.println(READING + metric.name() + " " + value));
                System.out.println(NOTE + load.note());
            } finally {
                load.close();
            }
            status = 0;
        } catch (InterruptedException | RuntimeException | Error e) {
            System.out.println(e);
        }
        System.exit(status);
    }

    /** Returns a load whose one round runs without a break, and is measured from 0.8 s to 1.8 s. */
    static Load secondSecond(Load.Continuous load) {
        return new Load() {
            @Override
            public Map<Metric, Double> round(long ignored) throws InterruptedException {
                return window(load, FROM_NANOS, TO_NANOS);
            }

            @Override
            public void close() throws InterruptedException {
                load.close();
            }
        };
    }

    static Map<Metric, Double> window(Load.Continuous load, long from, long to) throws InterruptedException {
        long start = System.nanoTime();
        FutureTask<Map<Metric, Double>> sampler = new FutureTask<>(() -> {
            TimeUnit.NANOSECONDS.sleep(start + from - System.nanoTime());
            // The clock is read outside the two counts, so that a sampler which loses its CPU flatters nobody.
            long opened = System.nanoTime();
            long before = load.progress();
            TimeUnit.NANOSECONDS.sleep(start + to - System.nanoTime());
            long done = load.progress() - before;
            return new Counters().finish(done, System.nanoTime() - opened);
        });
        new Thread(sampler, "sampler").start();
        load.round(to + MARGIN_NANOS);
        try {
            return sampler.get();
        } catch (ExecutionException e) {
            throw new IllegalStateException("the sampler failed", e);
        }
    }
}
