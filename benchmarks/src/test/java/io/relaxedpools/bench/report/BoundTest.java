package io.relaxedpools.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BoundTest {
    @Test
    void metricCanBeBoundedFromEitherSide() {
        assertThat(outcome(24, true)).isEqualTo(Verdict.Outcome.MET);
        assertThat(outcome(48, true)).isEqualTo(Verdict.Outcome.MISSED);
        assertThat(outcome(48, false)).isEqualTo(Verdict.Outcome.MET);
        assertThat(outcome(24, false)).isEqualTo(Verdict.Outcome.MISSED);
    }

    private static Verdict.Outcome outcome(double bound, boolean atLeast) {
        Workload workload = Workload.SIZING_SLOWING;
        Row row = new Row(workload, "1", "ours", List.of(Map.of(Metric.WORKERS, List.of(32.0))), List.of(), List.of());
        Target target =
                new Target(workload, Metric.WORKERS, "ours", List.of(), List.of("1"), true, bound, null, atLeast);
        return target.judge(new GroupResult("sizing", List.of(), List.of(target), List.of(row)))
                .outcome();
    }
}
