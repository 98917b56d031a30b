package io.relaxedpools.bench.load;

import io.relaxedpools.bench.load.harness.Metric;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/** Carries a round's measurements out of the fork, as JMH secondary results named after their {@link Metric}. */
public final class Readings implements InternalProfiler {
    private static volatile Map<Metric, Double> latest = Map.of();

    static void publish(Map<Metric, Double> readings) {
        latest = readings;
    }

    @Override
    public String getDescription() {
        return "The measurements of each round";
    }

    @Override
    public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
        publish(Map.of());
    }

    @Override
    public List<ScalarResult> afterIteration(
            BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
        return latest.entrySet().stream()
                .map(reading -> new ScalarResult(
                        reading.getKey().name(),
                        reading.getValue(),
                        reading.getKey().label(),
                        reading.getKey().isMaximum() ? AggregationPolicy.MAX : AggregationPolicy.AVG))
                .toList();
    }
}
