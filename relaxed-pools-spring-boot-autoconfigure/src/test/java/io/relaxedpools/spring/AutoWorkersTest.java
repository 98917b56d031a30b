package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static io.relaxedpools.spring.Apps.sizes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.relaxedpools.executor.RelaxedExecutor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** {@code workers: auto}. The core tests what the controller decides. */
@ExtendWith(OutputCaptureExtension.class)
class AutoWorkersTest {
    private static final String AUTO = "relaxed.pool.workers=auto";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            relaxed.pool.algorithm=salsa                | auto 256 unbounded
            relaxed.pool.max-workers=3                  | auto 3 unbounded
            spring.task.execution.pool.core-size=300    | auto 256 unbounded
            spring.task.execution.pool.max-size=40      | auto 40 unbounded
            spring.task.execution.pool.queue-capacity=0 | auto 256 0
            """)
    void theMaximumIsTheCeiling(String setting, String sizes, CapturedOutput log) {
        APP.withPropertyValues(AUTO, setting)
                .run(context -> assertThat(sizes(executor(context))).isEqualTo(sizes));
        assertThat(log).contains("workers=auto, max-workers=");
    }

    @Test
    void namedExecutorsAndTheBuilderHaveItToo() {
        APP.withPropertyValues("relaxed.executors.mail.workers=AUTO").run(context -> {
            RelaxedPoolBuilder builder = context.getBean(RelaxedPoolBuilder.class);
            assertThat(sizes(context.getBean("mail", RelaxedTaskExecutor.class)))
                    .isEqualTo("auto 256 unbounded");
            assertThat(sizes(builder.workers(2).autoWorkers().maxWorkers(9).buildExecutor("a")))
                    .isEqualTo("auto 9 unbounded");
            assertThat(sizes(builder.autoWorkers().workers(2).buildExecutor("b")))
                    .isEqualTo("2 2 unbounded");
            assertThatThrownBy(() -> builder.workers(0)).hasMessageContaining("workers must be a whole number from 1");
        });
    }

    @Test
    void theGaugeFollowsTheTargetAsBlockedTasksRaiseIt() {
        Apps.metered().withPropertyValues(AUTO).run(context -> {
            var target = context.getBean(MeterRegistry.class)
                    .get("relaxed.pool.workers.target")
                    .gauge();
            int tasks = (int) target.value() + 2;
            try (Apps.Gate gate = new Apps.Gate()) {
                for (int i = 0; i < tasks; i++) {
                    executor(context).execute(gate);
                }
                gate.awaitArrivals(tasks);
                assertThat(target.value()).isBetween((double) tasks, 256.0);
            }
        });
    }

    @Test
    void healthMeasuresSaturationAgainstTheTarget() {
        APP.withPropertyValues(AUTO, "relaxed.pool.capacity=0").run(context -> {
            // Each task is handed straight to a worker, so the controller sees no demand for more.
            try (Apps.Gate gate = new Apps.Gate()) {
                RelaxedExecutor core = executor(context).getRelaxedExecutor();
                for (int tasks = 1; tasks <= core.workers(); tasks++) {
                    executor(context).execute(gate);
                    gate.awaitArrivals(tasks);
                }
                var health = context.getBean(HealthIndicator.class).health();
                assertThat(health.getStatus().getCode()).isEqualTo("UP");
                assertThat(health.getDetails().get("applicationTaskExecutor").toString())
                        .contains("saturated=true", "full=true", "maxWorkers=256");
            }
        });
    }

    @Test
    void theControllerSeesTheFailuresOfEveryKindOfAsyncMethod() {
        APP.withPropertyValues(AUTO).run(context -> {
            Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
            var pool = Apps.managed(context).engine();
            assertThatThrownBy(() -> get(jobs.call(AutoWorkersTest::fail))).hasMessageContaining("on purpose");
            assertThat(pool.failed()).isEqualTo(1);
            assertThatThrownBy(() -> get(jobs.callPlain(AutoWorkersTest::fail))).hasMessageContaining("on purpose");
            assertThat(pool.failed()).isEqualTo(2);
            jobs.run(AutoWorkersTest::fail);
            jobs.run(() -> {});
            assertThat(executor(context).getRelaxedExecutor().awaitQuiescence(Apps.PATIENCE))
                    .isTrue();
            assertThat(pool.failed()).isEqualTo(3);
        });
    }

    private static String fail() {
        throw new IllegalStateException("on purpose");
    }
}
