package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.PLAIN;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.List;
import java.util.concurrent.ThreadPoolExecutor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.task.SimpleAsyncTaskExecutorBuilder;
import org.springframework.boot.task.SimpleAsyncTaskExecutorCustomizer;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.TaskExecutorAdapter;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** What an application has told Boot about its default executor still holds. */
@ExtendWith(OutputCaptureExtension.class)
class BootCustomizationTest {
    private static final String VIRTUAL = "spring.threads.virtual.enabled=true";
    private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
    private static final TaskDecorator SETS_TENANT = task -> () -> {
        TENANT.set("acme");
        task.run();
    };

    @Test
    void aCustomizersDecoratorAndSizesCarryOver(CapturedOutput log) {
        ThreadPoolTaskExecutorCustomizer tuning = pool -> {
            pool.setTaskDecorator(SETS_TENANT);
            pool.setMaxPoolSize(2 * pool.getCorePoolSize());
            pool.setQueueCapacity(5);
            pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
        };
        PLAIN.withBean(ThreadPoolTaskExecutorCustomizer.class, () -> tuning)
                .run(context -> assertThat(tenant(context)).isEqualTo("acme"));
        APP.withBean("tuning", ThreadPoolTaskExecutorCustomizer.class, () -> tuning)
                .withPropertyValues("spring.task.execution.pool.core-size=3", "relaxed.pool.capacity=9")
                .run(context -> {
                    RelaxedExecutor core = executor(context).getRelaxedExecutor();
                    assertThat(tenant(context)).isEqualTo("acme");
                    assertThat(List.of(
                                    core.workers(),
                                    core.maxWorkers(),
                                    core.spec().capacity()))
                            .containsExactly(3, 6, 9);
                    assertThat(Apps.managed(context).settings().overload()).isEqualTo(Overload.CALLER_RUNS);
                    assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
                    assertThat(log).contains("[tuning] do not apply in full");
                });
    }

    @Test
    void soDoThoseOfTheApplicationsOwnBuilder() {
        for (ApplicationContextRunner app : List.of(PLAIN, APP)) {
            app.withBean(
                            ThreadPoolTaskExecutorBuilder.class,
                            () -> new ThreadPoolTaskExecutorBuilder()
                                    .threadNamePrefix("built-")
                                    .taskDecorator(SETS_TENANT))
                    .run(context -> {
                        assertThat(tenant(context)).isEqualTo("acme");
                        assertThat(Apps.asyncThread(context)).startsWith("built-");
                    });
        }
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aCustomizerOfBootsVirtualThreadsCarriesOverInFull(CapturedOutput log) {
        SimpleAsyncTaskExecutorCustomizer tuning = threads -> {
            threads.setTaskDecorator(SETS_TENANT);
            threads.setThreadNamePrefix("tuned-");
            threads.setConcurrencyLimit(2 * threads.getConcurrencyLimit());
            threads.setRejectTasksWhenLimitReached(true);
            threads.setTaskTerminationTimeout(7000);
        };
        APP.withPropertyValues(VIRTUAL, "spring.task.execution.simple.concurrency-limit=3")
                .withBean(SimpleAsyncTaskExecutorCustomizer.class, () -> tuning)
                .withBean(Asks.class)
                .run(context -> {
                    assertThat(Apps.asyncThread(context)).startsWith("tuned-");
                    assertThat(tenant(context)).isEqualTo("acme");
                    assertThat(Apps.sizes(executor(context))).isEqualTo("6 6 0");
                    assertThat(Apps.managed(context).settings().overload()).isEqualTo(Overload.REJECT);
                    assertThat(Apps.managed(context).settings().shutdown().beforeInterrupt())
                            .hasSeconds(7);
                    assertThat(context.getBean(Asks.class)).isEqualTo(new Asks(executor(context), executor(context)));
                });
        assertThat(log).doesNotContain("WARN");
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aBuilderBeanThatLeavesVirtualThreadsOutKeepsPlatformThreads(CapturedOutput log) {
        for (ApplicationContextRunner app : List.of(PLAIN, APP)) {
            app.withPropertyValues(VIRTUAL)
                    .withBean(
                            "own",
                            SimpleAsyncTaskExecutorBuilder.class,
                            () -> new SimpleAsyncTaskExecutorBuilder().taskDecorator(SETS_TENANT))
                    .run(context -> {
                        Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                        assertThat(get(jobs.call(Apps::isVirtual))).isFalse();
                        assertThat(tenant(context)).isEqualTo("acme");
                        try (Apps.Gate gate = new Apps.Gate()) {
                            for (int i = 0; i < 40; i++) {
                                jobs.run(gate);
                            }
                            gate.awaitArrivals(40);
                        }
                    });
        }
        assertThat(log).contains("[own] do not apply in full");
    }

    @Test
    @EnabledForJreRange(max = JRE.JAVA_20)
    void theSwitchMeansNothingBeforeJava21() {
        APP.withPropertyValues(VIRTUAL).run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
            assertThat(executor(context).prefersShortLivedTasks()).isTrue();
        });
    }

    private static String tenant(ApplicationContext context) throws Exception {
        return get(context.getBean(Apps.Jobs.class).call(TENANT::get));
    }

    record Asks(
            RelaxedTaskExecutor byClass,
            @Qualifier("applicationTaskExecutor") RelaxedTaskExecutor byBoth) {}

    @Test
    void aPostProcessorThatCannotApplyIsNamed(CapturedOutput output) {
        BeanPostProcessor wrapper = new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                return bean instanceof ThreadPoolTaskExecutor pool ? new TaskExecutorAdapter(pool) : bean;
            }
        };
        BeanPostProcessor monitor = new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                if (bean instanceof ThreadPoolTaskExecutor pool) {
                    pool.getThreadPoolExecutor().prestartCoreThread();
                }
                return bean;
            }
        };
        APP.withBean("wrapper", BeanPostProcessor.class, () -> wrapper)
                .withBean("monitor", BeanPostProcessor.class, () -> monitor)
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-"));
        assertThat(output)
                .contains("[" + wrapper.getClass().getName() + "] would wrap Boot's executor")
                .contains(monitor.getClass().getName() + " does not apply");
    }
}
