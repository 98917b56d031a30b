package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.report.Row;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.openjdk.jmh.runner.RunnerException;

/** Runs a group in passes of one fork a case, so that a machine which drifts in speed affects all contenders alike. */
final class GroupRun {
    private GroupRun() {}

    static List<Row> run(String group, List<Case> cases, Options options, Forker forker) {
        Map<Case, Row> rows = new LinkedHashMap<>();
        for (Case each : cases) {
            rows.put(
                    each,
                    new Row(
                            each.workload(),
                            each.shape(),
                            each.contender(),
                            new ArrayList<>(),
                            new ArrayList<>(),
                            new ArrayList<>()));
        }
        int total = cases.stream().mapToInt(options::forksOf).sum();
        int done = 0;
        for (int pass = 0; done < total; pass++) {
            for (Map.Entry<Case, Row> entry : rows.entrySet()) {
                if (pass < options.forksOf(entry.getKey())) {
                    done++;
                    System.out.printf(Locale.ROOT, "[%s %d/%d] %s: ", group, done, total, entry.getKey());
                    System.out.println(fork(forker, entry.getKey(), entry.getValue()));
                }
            }
        }
        return List.copyOf(rows.values());
    }

    /** Adds the outcome to the row, and returns it in a few words. */
    private static String fork(Forker forker, Case each, Row row) {
        try {
            Outcome outcome =
                    forker.run(each, row.forks().size() + row.failures().size());
            Map<Metric, List<Double>> readings = outcome.readings();
            row.forks().add(readings);
            if (!outcome.note().isEmpty()) {
                row.hottest().add(outcome.note());
            }
            Metric first = each.workload().metrics().get(0);
            StringBuilder rounds = new StringBuilder();
            for (double value : readings.getOrDefault(first, List.of())) {
                rounds.append(String.format(Locale.ROOT, "%.2f ", value));
            }
            return rounds + first.label();
        } catch (RunnerException e) {
            String cause = rootCause(e).toString();
            row.failures().add(cause);
            return "FAILED, see the group's log: " + cause;
        }
    }

    /** JMH carries a fork's exceptions as suppressed ones. */
    private static Throwable rootCause(Throwable failure) {
        if (failure.getCause() != null) {
            return rootCause(failure.getCause());
        }
        return failure.getSuppressed().length == 0 ? failure : rootCause(failure.getSuppressed()[0]);
    }
}
