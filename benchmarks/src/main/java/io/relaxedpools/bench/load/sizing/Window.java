package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Statistics;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * What happened in one measured stretch.
 *
 * @param workers samples, in the order taken
 */
record Window(long successes, long failures, long nanos, List<Integer> workers) {
    private static final long SAMPLE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    static Window observe(Backlog backlog, IntSupplier workers, long nanos) throws InterruptedException {
        // The clock is read outside the counts, so that a sampler which loses its CPU flatters nobody.
        long opened = System.nanoTime();
        long successes = backlog.successes();
        long failures = backlog.failures();
        List<Integer> samples = new ArrayList<>();
        do {
            samples.add(workers.getAsInt());
            Services.pause(Math.min(SAMPLE_NANOS, opened + nanos - System.nanoTime()));
        } while (System.nanoTime() - opened < nanos);
        return new Window(
                backlog.successes() - successes, backlog.failures() - failures, System.nanoTime() - opened, samples);
    }

    /** Has nothing on the workers of a contender that has none. */
    Map<Metric, Double> readings() {
        Map<Metric, Double> readings = new EnumMap<>(Metric.class);
        readings.put(Metric.SUCCESSES, successes * 1e9 / nanos);
        readings.put(Metric.RATE, successes * 1e3 / nanos);
        readings.put(Metric.FAILED, 100.0 * failures / Math.max(1, successes + failures));
        if (!workers.contains(0)) {
            int fifth = Math.max(1, workers.size() / 5);
            double first = percentile(workers.subList(0, fifth), 50);
            double last = percentile(workers.subList(workers.size() - fifth, workers.size()), 50);
            readings.put(Metric.WORKERS, percentile(workers, 50));
            readings.put(Metric.WORKERS_P10, percentile(workers, 10));
            readings.put(Metric.WORKERS_P90, percentile(workers, 90));
            readings.put(Metric.SWING, percentile(workers, 90) / percentile(workers, 10));
            readings.put(Metric.WORKERS_FIRST, first);
            readings.put(Metric.WORKERS_LAST, last);
            readings.put(Metric.DRIFT, Math.max(first / last, last / first));
        }
        return readings;
    }

    private static double percentile(List<Integer> samples, int percent) {
        return (double) Statistics.percentile(
                samples.stream().mapToLong(Integer::longValue).sorted().toArray(), percent);
    }
}
