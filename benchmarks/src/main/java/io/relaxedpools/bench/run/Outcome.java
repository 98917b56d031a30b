package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.harness.Metric;
import java.util.List;
import java.util.Map;

/**
 * What one fork found.
 *
 * @param readings each metric's value in each measured round
 * @param note the load's note, or nothing
 */
record Outcome(Map<Metric, List<Double>> readings, String note) {}
