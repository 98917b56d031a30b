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
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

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
        APP.withUserConfiguration(Scheduling.class).run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
            assertThat(context).hasSingleBean(ThreadPoolTaskScheduler.class);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"own", "taskExecutor"})
    void runsAsyncMethodsBesideAnExecutorOfTheUsersWhichInjectionStillFinds(String name) {
        APP.withBean(name, ThreadPoolTaskExecutor.class)
                .withBean(NeedsExecutor.class)
                .run(context -> {
                    assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
                    assertThat(context.getBean(NeedsExecutor.class).taskExecutor())
                            .isSameAs(context.getBean(name));
                });
    }

    @Test
    void runsAsyncMethodsWhenBootIsForced() {
        APP.withBean("own", ThreadPoolTaskExecutor.class)
                .withPropertyValues("spring.task.execution.mode=force")
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-"));
    }

    @Test
    void runsAsyncMethodsWhenTheUsersConfigurerNamesNoExecutor() {
        APP.withBean("own", ThreadPoolTaskExecutor.class)
                .withBean(AsyncConfigurer.class, () -> new AsyncConfigurer() {})
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-"));
    }

    @Test
    void yieldsToAConfigurerThatNamesAnExecutor() {
        AsyncConfigurer configurer = new AsyncConfigurer() {
            @Override
            public Executor getAsyncExecutor() {
                return new SimpleAsyncTaskExecutor("chosen-");
            }
        };
        APP.withBean(AsyncConfigurer.class, () -> configurer)
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("chosen-"));
    }

    @Test
    void leavesTheNameToAUserWhoOwnsItAndSaysSo(CapturedOutput log) {
        APP.withBean("applicationTaskExecutor", TaskExecutor.class, () -> new SimpleAsyncTaskExecutor("own-"))
                .run(context -> {
                    assertThat(Apps.asyncThread(context)).startsWith("own-");
                    assertThat(log).contains("defines its own 'applicationTaskExecutor'");
                });
    }

    @Test
    void givesBootsExecutorBackWhenDisabled() {
        APP.withPropertyValues("relaxed.pool.enabled=false").run(context -> {
            assertThat(context.getBean("applicationTaskExecutor")).isInstanceOf(ThreadPoolTaskExecutor.class);
            assertThat(Apps.asyncThread(context)).startsWith("task-");
            assertThat(context).doesNotHaveBean(RelaxedTaskExecutor.class).doesNotHaveBean("taskExecutor");
        });
    }

    @Test
    void warnsThatBootsCustomizersNoLongerApply(CapturedOutput log) {
        APP.withBean("tuning", ThreadPoolTaskExecutorCustomizer.class, () -> pool -> pool.setCorePoolSize(1))
                .run(context -> assertThat(log).contains("[tuning] do not apply"));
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

    @Configuration(proxyBeanMethods = false)
    @EnableScheduling
    static class Scheduling {}

    record NeedsExecutor(Executor taskExecutor) {}
}
