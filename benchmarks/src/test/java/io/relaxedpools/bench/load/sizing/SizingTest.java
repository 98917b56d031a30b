package io.relaxedpools.bench.load.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Pace;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SizingTest {
    @Test
    void windowGivesTheRateOfSuccessesAndTheSpreadAndDriftOfWorkers() {
        List<Integer> falling = List.of(40, 40, 30, 30, 30, 30, 30, 30, 10, 10);
        assertThat(new Window(300, 100, Pace.nanos(2), falling).readings())
                .containsEntry(Metric.SUCCESSES, 150.0)
                .containsEntry(Metric.FAILED, 25.0)
                .containsEntry(Metric.WORKERS, 30.0)
                .containsEntry(Metric.SWING, 4.0)
                .containsEntry(Metric.DRIFT, 4.0);
        assertThat(new Window(1, 0, 1, List.of(0)).readings()).doesNotContainKey(Metric.WORKERS);
    }

    @Test
    void slowingServiceHasItsBestRateAtTheKnee() {
        assertThat(Services.slowedNanos(1, 32)).isEqualTo(Services.slowedNanos(32, 32));
        assertThat(Services.slowedNanos(64, 32)).isEqualTo(4 * Services.slowedNanos(32, 32));
    }

    @Test
    void failingServiceRefusesOnlyBeyondTheKnee() throws InterruptedException {
        assertThat(run("fixed:32", Services.failing())).containsEntry(Metric.FAILED, 0.0);
        assertThat(run("fixed:64", Services.failing()).get(Metric.FAILED)).isPositive();
    }

    @Test
    void unexpectedExceptionFailsTheFork() {
        assertThatThrownBy(() -> run("fixed:1", () -> {
                    throw new IOException("broken");
                }))
                .hasRootCauseMessage("broken");
    }

    @Test
    void deadlockIsReportedAsUnfinished() throws InterruptedException {
        assertThat(once(BatchLoad.parents(SizedExecutor.of(Contenders.BOOT), Pace.nanos(0.2))))
                .containsEntry(Metric.FINISHED, 0.0)
                .doesNotContainKey(Metric.FINISH_TIME);
        assertThat(once(BatchLoad.parents(SizedExecutor.of("fixed:128"), Pace.nanos(30))))
                .containsEntry(Metric.FINISHED, 100.0);
    }

    private static Map<Metric, Double> run(String contender, Service service) throws InterruptedException {
        return once(new StandingLoad(
                SizedExecutor.of(contender), service, new ClosedLoop(service), List.of(new Pace.Phase(0, 0.7))));
    }

    private static Map<Metric, Double> once(Load load) throws InterruptedException {
        try {
            return load.round(0);
        } finally {
            load.close();
        }
    }
}
