package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Algorithm;
import io.relaxedpools.spring.internal.settings.Key;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.config.TaskManagementConfigUtils;

@ExtendWith(OutputCaptureExtension.class)
class ApplicationExecutorTest {

    @ParameterizedTest
    @EnumSource(Algorithm.class)
    void asyncMethodsRunOnTheChosenAlgorithmAndOneLineSaysSo(Algorithm algorithm, CapturedOutput log) {
        APP.withPropertyValues("relaxed.pool.algorithm=" + algorithm).run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
            assertThat(executor(context).getRelaxedExecutor().spec().algorithm())
                    .isEqualTo(algorithm);
            assertThat(log).containsOnlyOnce("Executor 'applicationTaskExecutor' runs on " + Key.spell(algorithm));
        });
    }

    @Test
    void isFoundByTypeAndByBootsOtherNames() {
        APP.run(context -> {
            assertThat(context.getBean(TaskExecutor.class)).isSameAs(executor(context));
            assertThat(context.getBean("taskExecutor")).isSameAs(executor(context));
            assertThat(context.getBean("bootstrapExecutor")).isSameAs(executor(context));
            assertThat(executor(context).getRelaxedExecutor().spec().algorithm())
                    .isEqualTo(Algorithm.SALSA);
        });
    }

    @Test
    void runsAsyncMethodsBesideScheduling() {
        APP.withUserConfiguration(Apps.Scheduling.class).run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
            assertThat(context).hasSingleBean(ThreadPoolTaskScheduler.class);
        });
    }

    @Test
    void theStartUpLineSaysWhatUsesThePool(CapturedOutput log) {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        TaskExecutionAutoConfiguration.class, RelaxedPoolsAutoConfiguration.class))
                .run(context -> assertThat(log)
                        .contains("Nothing runs on the relaxed pool")
                        .doesNotContain("' runs on"));
        APP.withBean("needy", NeedsExecutor.class)
                .run(context -> assertThat(log)
                        .contains("It serves @Async methods; the beans [needy]")
                        .doesNotContain("WARN"));
    }

    @Test
    void aProcessorThatTheApplicationDefinesKeepsItsExecutor() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        TaskExecutionAutoConfiguration.class, RelaxedPoolsAutoConfiguration.class))
                .withBean(Apps.Jobs.class)
                .withBean(
                        TaskManagementConfigUtils.ASYNC_ANNOTATION_PROCESSOR_BEAN_NAME,
                        AsyncAnnotationBeanPostProcessor.class,
                        () -> {
                            AsyncAnnotationBeanPostProcessor processor = new AsyncAnnotationBeanPostProcessor();
                            processor.setExecutor(new SimpleAsyncTaskExecutor("xml-"));
                            return processor;
                        })
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("xml-"));
    }

    @Test
    void givesBootsExecutorBackWhenDisabled() {
        APP.withPropertyValues("relaxed.pool.enabled=false").run(context -> {
            assertThat(context.getBean("applicationTaskExecutor")).isInstanceOf(ThreadPoolTaskExecutor.class);
            assertThat(Apps.asyncThread(context)).startsWith("task-");
            assertThat(context).doesNotHaveBean(RelaxedTaskExecutor.class).doesNotHaveBean("taskExecutor");
            assertThat(context.getBean(HealthIndicator.class).getHealth(false)).isNull();
        });
    }

    @Test
    void futuresCarryTheMethodsException() {
        APP.run(context -> {
            Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
            IOException failure = new IOException("disk");
            Callable<String> failing = () -> {
                throw failure;
            };
            assertThatThrownBy(() -> get(jobs.call(failing))).cause().isSameAs(failure);
            assertThatThrownBy(() -> get(jobs.callPlain(failing))).cause().isSameAs(failure);
        });
    }

    @Test
    void aCancelledTaskDoesNotRun() {
        APP.withPropertyValues("relaxed.pool.workers=1").run(context -> {
            AtomicInteger ran = new AtomicInteger();
            executor(context).stop();
            executor(context).submit(ran::incrementAndGet).cancel(false);
            executor(context).submitCompletable(ran::incrementAndGet).cancel(false);
            Future<Integer> last = executor(context).submit(ran::incrementAndGet);
            executor(context).start();
            assertThat(get(last)).isEqualTo(1);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"relaxedpools.enabled=false", "relaxedpools.enabled=0", "defaults.enabled=off"})
    void healthIsSwitchedOffAsBootsIndicatorsAre(String setting) {
        APP.withPropertyValues("management.health." + setting)
                .run(context -> assertThat(context).doesNotHaveBean(HealthIndicator.class));
    }

    @Test
    void worksWithoutActuatorOrMicrometer() {
        APP.withClassLoader(new FilteredClassLoader("io.micrometer", "org.springframework.boot.actuate"))
                .withPropertyValues("management.endpoints.web.exposure.include=*")
                .run(context -> {
                    assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
                    assertThat(context)
                            .doesNotHaveBean("relaxedPoolMeters")
                            .doesNotHaveBean("relaxedPoolsEndpoint")
                            .doesNotHaveBean("relaxedPoolsHealthIndicator");
                });
    }

    record NeedsExecutor(Executor taskExecutor) {}
}
