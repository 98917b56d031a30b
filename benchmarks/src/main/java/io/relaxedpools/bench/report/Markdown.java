package io.relaxedpools.bench.report;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** The report's tables. */
public final class Markdown {
    private static final String NOTHING = "–";

    private Markdown() {}

    static String report(List<GroupResult> results) {
        StringBuilder out = new StringBuilder("# Benchmark results\n\n")
                .append("± is one standard error: over the forks, or over the rounds where there is one fork.\n")
                .append("Compare figures only within a group.\n\n## Targets\n\n")
                .append(targets(results));
        for (GroupResult result : results) {
            out.append("\n## ").append(result.group()).append("\n\n");
            result.conditions().forEach(line -> out.append("- ").append(line).append('\n'));
            for (Workload workload : result.workloads()) {
                out.append("\n### ").append(workload.title()).append("\n\n").append(table(result, workload));
                out.append("\n![" + workload.title() + "](" + Charts.fileName(result, workload) + ")\n");
            }
        }
        return out.toString();
    }

    /** Returns one group's tables and targets, for the console. */
    public static String summary(GroupResult result) {
        StringBuilder out = new StringBuilder();
        for (Workload workload : result.workloads()) {
            out.append('\n').append(workload.title()).append('\n').append(table(result, workload));
        }
        return result.targets().isEmpty() ? out.toString() : out + "\n" + targets(List.of(result));
    }

    private static String targets(List<GroupResult> results) {
        StringBuilder out = header(List.of("Group", "Target", "By shape", "Reached", "Outcome"));
        for (GroupResult result : results) {
            for (Verdict verdict : result.verdicts()) {
                String byShape = verdict.byShape().entrySet().stream()
                        .map(shape -> shape.getKey() + ": "
                                + Numbers.format(shape.getValue().value(), 3))
                        .collect(Collectors.joining(", "));
                Estimate reached = verdict.reached();
                String outcome = switch (verdict.outcome()) {
                    case MET -> "met";
                    case MISSED -> "**missed**";
                    case NOT_MEASURED -> "not measured";
                };
                out.append(line(List.of(
                        result.group(),
                        verdict.target().describe(),
                        byShape,
                        reached == null ? NOTHING : reached.toString(),
                        outcome)));
            }
        }
        return out.toString();
    }

    private static String table(GroupResult result, Workload workload) {
        List<String> columns = new ArrayList<>(List.of(workload.axis(), "contender", "forks"));
        workload.metrics().forEach(metric -> columns.add(metric.label()));
        boolean simulated =
                result.rowsOf(workload).stream().anyMatch(row -> !row.hottest().isEmpty());
        if (simulated) {
            columns.add("hottest fields of the first fork, with the simulated ns waited each");
        }
        StringBuilder out = header(columns);
        for (Row row : result.rowsOf(workload)) {
            String forks = row.failures().isEmpty()
                    ? Integer.toString(row.forks().size())
                    : "**failed**: " + row.failures().get(0).replaceAll("[|\\s]+", " ");
            List<String> cells = new ArrayList<>(List.of(row.shape(), row.contender(), forks));
            for (Metric metric : workload.metrics()) {
                cells.add(row.estimate(metric).map(Estimate::toString).orElse(NOTHING));
            }
            if (simulated) {
                cells.add(
                        row.hottest().isEmpty() ? NOTHING : "`" + row.hottest().get(0) + "`");
            }
            out.append(line(cells));
        }
        return out.toString();
    }

    private static StringBuilder header(List<String> columns) {
        return new StringBuilder(line(columns)).append(line(Collections.nCopies(columns.size(), "---")));
    }

    private static String line(List<String> cells) {
        return "| " + String.join(" | ", cells) + " |\n";
    }
}
