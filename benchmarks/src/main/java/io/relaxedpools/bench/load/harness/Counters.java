package io.relaxedpools.bench.load.harness;

import io.relaxedpools.PoolStats;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.bench.agent.Tally;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Running totals, read only between rounds, whose growth is reported per unit of work. */
public final class Counters {
    private final Map<Metric, LongSupplier> totals = new EnumMap<>(Metric.class);
    private final Map<Metric, Long> atStart = new EnumMap<>(Metric.class);
    private @Nullable PoolStats stats;

    /** Takes the contender's own counters if it is one of ours. */
    public static Counters of(Object contender) {
        Counters counters = new Counters();
        if (contender instanceof RelaxedExecutor executor) {
            counters.watch(executor.stats());
        } else if (contender instanceof RelaxedPool<?> pool) {
            counters.watch(pool.stats());
        }
        return counters;
    }

    private void watch(PoolStats poolStats) {
        stats = poolStats;
        totals.put(Metric.STEALS, poolStats::steals);
        totals.put(Metric.FAILED_CAS, poolStats::failedCas);
    }

    public Counters with(Metric metric, LongSupplier total) {
        totals.put(metric, total);
        return this;
    }

    /** Adds what the agent counts, which for failed CASes replaces the contender's own word. */
    public Counters withAgent() {
        Tally.requireAgent();
        return with(Metric.ATOMICS, Tally::atomics)
                .with(Metric.FENCES, Tally::fences)
                .with(Metric.FAILED_CAS, Tally::failures);
    }

    public void start() {
        totals.forEach((metric, total) -> atStart.put(metric, total.getAsLong()));
    }

    /** Returns the rate of {@code units} of work done in {@code nanos}, and each total's growth since the start. */
    public Map<Metric, Double> finish(long units, long nanos) {
        Map<Metric, Double> readings = new EnumMap<>(Metric.class);
        readings.put(Metric.RATE, units * 1e3 / nanos);
        readings.put(Metric.SLOW_RATE, units * 1e6 / nanos);
        totals.forEach((metric, total) -> {
            double per = metric == Metric.STEALS || metric == Metric.FAILED_CAS ? 1000 : 1;
            readings.put(metric, (total.getAsLong() - atStart.getOrDefault(metric, 0L)) * per / units);
        });
        if (stats != null) {
            readings.put(Metric.K, (double) stats.k());
            readings.put(Metric.FENCE_FREE, stats.fenceMode() == PoolStats.FenceMode.MEMBARRIER ? 1.0 : 0.0);
        }
        return readings;
    }
}
