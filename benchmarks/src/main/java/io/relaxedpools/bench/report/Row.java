package io.relaxedpools.bench.report;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * All that was measured of one contender in one shape.
 *
 * @param forks for each fork, each metric's value in each measured round
 * @param failures why forks gave no result
 * @param hottest for each simulated fork, the fields whose lines were waited for longest
 */
public record Row(
        Workload workload,
        String shape,
        String contender,
        List<Map<Metric, List<Double>>> forks,
        List<String> failures,
        List<String> hottest) {

    /** Files from before there were simulations have no {@code hottest}. */
    public Row {
        hottest = Objects.requireNonNullElse(hottest, List.of());
    }

    /** Gives nothing if any fork failed: a contender that sometimes loses work has no score. */
    Optional<Estimate> estimate(Metric metric) {
        List<List<Double>> samples = forks.stream()
                .map(fork -> fork.get(metric))
                .filter(Objects::nonNull)
                .toList();
        if (samples.isEmpty() || !failures.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(metric.isMaximum() ? Estimate.maximum(samples) : Estimate.meanOfForks(samples));
    }
}
