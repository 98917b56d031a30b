package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.comparison.support.App;
import com.example.comparison.support.Concurrency;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Place;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.core.task.TaskRejectedException;

/** Boot's own keys, and the environment in which an application is deployed. */
class SettingsTest {
    @Test
    void bootsKeysSetTheNumberAndNamesOfThreads() {
        try (var app = App.of()
                .properties("spring.task.execution.pool.core-size=3", "spring.task.execution.thread-name-prefix=job-")
                .start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith("job-");
            Concurrency.assertAsyncRunsAtOnce(app, 3);
        }
    }

    @Test
    void aFullExecutorRejects() {
        App application = App.of()
                .properties(
                        "spring.task.execution.pool.core-size=1",
                        "spring.task.execution.pool.max-size=1",
                        "spring.task.execution.pool.queue-capacity=2");
        try (var app = application.start();
                var gate = new Gate()) {
            Jobs jobs = app.getBean(Jobs.class);
            jobs.run(gate::enter);
            gate.awaitInside(1);
            jobs.run(gate::enter);
            jobs.run(gate::enter);
            assertThatThrownBy(() -> jobs.run(gate::enter)).isInstanceOf(TaskRejectedException.class);
        }
    }

    @Test
    void theVariablesOfAKubernetesServiceNamedRelaxedPoolAreIgnored() {
        Map<String, Object> variables = Map.of(
                "RELAXED_POOL_SERVICE_HOST", "192.0.2.1",
                "RELAXED_POOL_SERVICE_PORT", "80",
                "RELAXED_POOL_PORT", "tcp://192.0.2.1:80",
                "RELAXED_POOL_PORT_80_TCP_ADDR", "192.0.2.1",
                "SPRING_TASK_EXECUTION_POOL_CORESIZE", "3");
        try (var app = App.of().environmentVariables(variables).start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
            Concurrency.assertAsyncRunsAtOnce(app, 3);
        }
    }
}
