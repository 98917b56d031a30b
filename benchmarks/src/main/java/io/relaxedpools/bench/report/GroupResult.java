package io.relaxedpools.bench.report;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.List;
import java.util.Optional;

/**
 * One run of one group, as its JSON file holds it. Targets are judged on these rows alone, so no ratio spans two runs.
 *
 * @param conditions the machine, the JVM, the command and the time
 */
public record GroupResult(String group, List<String> conditions, List<Target> targets, List<Row> rows) {

    List<Workload> workloads() {
        return rows.stream().map(Row::workload).distinct().toList();
    }

    List<Row> rowsOf(Workload workload) {
        return rows.stream().filter(row -> row.workload() == workload).toList();
    }

    Optional<Estimate> estimate(Workload workload, String shape, String contender, Metric metric) {
        return rowsOf(workload).stream()
                .filter(row -> row.shape().equals(shape) && row.contender().equals(contender))
                .findFirst()
                .flatMap(row -> row.estimate(metric));
    }

    public List<Verdict> verdicts() {
        return targets.stream().map(target -> target.judge(this)).toList();
    }
}
