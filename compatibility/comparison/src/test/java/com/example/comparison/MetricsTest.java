package com.example.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Gate;
import com.example.comparison.support.OwnExecutors;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.concurrent.Executor;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Dashboards built on Boot's executor meters keep working. */
class MetricsTest {
    @ParameterizedTest
    @EnumSource
    void theScrapeShowsEachExecutorsRunningAndWaitingTasks(OwnExecutors executors) {
        List<String> names = switch (executors) {
            case NONE, UNDER_BOOTS_NAME -> List.of("applicationTaskExecutor");
            case ONE -> List.of("ownExecutor");
            case TWO -> List.of("ownExecutor", "otherExecutor");
            case ONE_AND_FORCE -> List.of("ownExecutor", "applicationTaskExecutor");
        };
        try (var app = App.of()
                        .with(executors)
                        .properties("spring.task.execution.pool.core-size=2")
                        .start();
                var gate = new Gate()) {
            for (String name : names) {
                Executor executor = app.getBean(name, Executor.class);
                for (int i = 0; i < 5; i++) {
                    executor.execute(gate::enter);
                }
                gate.awaitInside(2);

                String tags = "{name=\"" + name + "\"} ";
                assertThat(app.getBean(PrometheusMeterRegistry.class)
                                .scrape()
                                .lines()
                                .filter(line -> line.startsWith("executor_")))
                        .contains(
                                "executor_active_threads" + tags + "2.0",
                                "executor_queued_tasks" + tags + "3.0",
                                "executor_completed_tasks_total" + tags + "0.0",
                                "executor_pool_size_threads" + tags + "2.0",
                                "executor_pool_core_threads" + tags + "2.0");
            }
        }
    }
}
