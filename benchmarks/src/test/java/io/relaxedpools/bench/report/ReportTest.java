package io.relaxedpools.bench.report;

import static io.relaxedpools.bench.load.Workload.TINY_TASKS;
import static io.relaxedpools.bench.load.harness.Metric.RATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.report.Verdict.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final List<String> SHAPES = List.of("1x1", "4x8");
    private static final List<String> PEERS = List.of("a", "b");
    /** Against the better peer, ours is at 8 in the first shape and at 0.5 in the second. */
    private static final List<Row> ROWS = List.of(
            row("1x1", "ours", RATE, 80),
            row("1x1", "a", RATE, 10),
            row("1x1", "b", RATE, 5),
            row("4x8", "ours", RATE, 20),
            row("4x8", "a", RATE, 1),
            row("4x8", "b", RATE, 40));

    @Test
    void errorComesFromTheForksOrFromTheRoundsOfASingleFork() {
        assertThat(Estimate.meanOfForks(List.of(List.of(0.0, 20.0), List.of(14.0, 14.0))))
                .hasToString("12 ± 2");
        assertThat(Estimate.meanOfForks(List.of(List.of(0.0, 20.0)))).hasToString("10 ± 10");
        assertThat(Estimate.meanOfForks(List.of(List.of(3.0)))).hasToString("3");
    }

    @Test
    void relativeErrorsAddInQuadrature() {
        assertThat(new Estimate(100, 3).over(new Estimate(50, 2))).hasToString("2 ± 0.1");
        assertThat(Estimate.geometricMean(List.of(new Estimate(100, 3), new Estimate(25, 1))))
                .hasToString("50 ± 1.3");
    }

    @Test
    void targetIsTheGeometricMeanOfRatiosToTheBestPeerOfEachShape() {
        Verdict verdict = judge(new Target(TINY_TASKS, RATE, "ours", PEERS, SHAPES, false, 1.9), ROWS);
        assertThat(verdict.reached().value()).isCloseTo(2, within(1e-9));
        assertThat(verdict.outcome()).isEqualTo(Outcome.MET);
        assertThat(judge(new Target(TINY_TASKS, RATE, "ours", PEERS, SHAPES, false, 2.1), ROWS)
                        .outcome())
                .isEqualTo(Outcome.MISSED);
    }

    @Test
    void oneLossMissesATargetOnEveryShape() {
        Verdict verdict = judge(new Target(TINY_TASKS, RATE, "ours", PEERS, SHAPES, true, 1), ROWS);
        assertThat(verdict.reached().value()).isEqualTo(0.5);
        assertThat(verdict.outcome()).isEqualTo(Outcome.MISSED);
    }

    @Test
    void peersCanBeTakenInAnotherShape() {
        Target target = new Target(TINY_TASKS, RATE, "ours", List.of("b"), List.of("4x8"), true, 1, "1x1");
        assertThat(judge(target, ROWS).reached().value()).isEqualTo(4);
    }

    @Test
    void whereLessIsBetterTheBestPeerIsTheLowestAndTheBoundIsAnUpperOne() {
        List<Row> rows = List.of(
                row("1x1", "ours", Metric.P99, 12), row("1x1", "a", Metric.P99, 10), row("1x1", "b", Metric.P99, 99));
        Verdict verdict = judge(new Target(TINY_TASKS, Metric.P99, "ours", PEERS, List.of("1x1"), true, 1), rows);
        assertThat(verdict.reached().value()).isEqualTo(1.2);
        assertThat(verdict.outcome()).isEqualTo(Outcome.MISSED);
    }

    @Test
    void longestWaitIsJudgedByItsWorstFork() {
        List<Row> rows = List.of(row("1x1", "ours", Metric.LONGEST_WAIT, 20, 101, 20));
        Target target = new Target(TINY_TASKS, Metric.LONGEST_WAIT, "ours", List.of(), List.of("1x1"), true, 100);
        assertThat(judge(target, rows).outcome()).isEqualTo(Outcome.MISSED);
    }

    @Test
    void missingPeerOrFailedForkLeavesATargetUnjudged() {
        Target target = new Target(TINY_TASKS, RATE, "ours", PEERS, SHAPES, false, 1);
        assertThat(judge(target, ROWS.subList(0, 5)).outcome()).isEqualTo(Outcome.NOT_MEASURED);
        Row failedOnce = new Row(TINY_TASKS, "1x1", "ours", ROWS.get(0).forks(), List.of("lost a task"), List.of());
        assertThat(failedOnce.estimate(RATE)).isEmpty();
    }

    @Test
    void separateRunsMergeIntoOneReportWithoutSharingRatios(@TempDir Path directory) throws IOException {
        List<Target> targets = List.of(new Target(TINY_TASKS, RATE, "ours", PEERS, SHAPES, false, 1.9));
        new ResultsDirectory(directory).save(new GroupResult("executor", List.of("a machine"), targets, ROWS));
        new ResultsDirectory(directory)
                .save(new GroupResult("partial", List.of("a machine"), targets, ROWS.subList(0, 3)));

        Path report = new ResultsDirectory(directory).report(List.of("executor", "partial", "never-run"));

        assertThat(report)
                .content()
                .contains("| 1x1: 8, 4x8: 0.5 | 2 | met |", "| 1x1: 8 | – | not measured |")
                .doesNotContain("never-run");
        assertThat(directory.resolve("headline.svg")).content().contains("<svg", "ours", "a machine");
    }

    private static Verdict judge(Target target, List<Row> rows) {
        return target.judge(new GroupResult("group", List.of(), List.of(target), rows));
    }

    private static Row row(String shape, String contender, Metric metric, double... forks) {
        List<Map<Metric, List<Double>>> samples = Arrays.stream(forks)
                .mapToObj(value -> Map.of(metric, List.of(value)))
                .toList();
        return new Row(TINY_TASKS, shape, contender, samples, List.of(), List.of());
    }
}
