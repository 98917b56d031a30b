package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.PLAIN;
import static io.relaxedpools.spring.Apps.executor;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.annotation.AsyncConfigurer;

/** Beside an executor of the application's, we replace nothing. */
@ExtendWith(OutputCaptureExtension.class)
class OwnExecutorTest {
    private static final String FORCE = "spring.task.execution.mode=force";

    @ParameterizedTest
    @ValueSource(strings = {"own", "taskExecutor", "applicationTaskExecutor"})
    void asyncMethodsStayOnItAndOneWarningSaysHowToMoveThem(String name, CapturedOutput log) {
        for (ApplicationContextRunner app : List.of(PLAIN, APP)) {
            with(app, name).run(context -> assertThat(Apps.asyncThread(context)).startsWith(name + "-"));
        }
        assertThat(warnings(log)).singleElement().asString().contains("'" + name + "'", FORCE);
        assertThat(log).doesNotContain("'applicationTaskExecutor' runs on");
    }

    @Test
    void aNamedExecutorOfOursDoesNotDisturbTheSearch() {
        for (String enabled : List.of("true", "false")) {
            APP.withPropertyValues("relaxed.pool.enabled=" + enabled, "relaxed.executors.mail.workers=1")
                    .withBean("own", ExecutorService.class, Executors::newSingleThreadExecutor)
                    .run(context -> assertThat(Apps.asyncThread(context))
                            .startsWith(enabled.equals("true") ? "relaxed-1" : "SimpleAsyncTaskExecutor-"));
        }
        with(APP, "own")
                .withPropertyValues("relaxed.executors.mail.workers=1")
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("own-"));
    }

    @Test
    void aConfigurerThatNamesNoExecutorChangesNothing() {
        with(APP, "own")
                .withBean(AsyncConfigurer.class, () -> new AsyncConfigurer() {})
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("own-"));
    }

    @Test
    void aConfigurersExecutorStaysAndIsNamedInTheWarning(CapturedOutput log) {
        AsyncConfigurer configurer = new AsyncConfigurer() {
            @Override
            public Executor getAsyncExecutor() {
                return new SimpleAsyncTaskExecutor("chosen-");
            }
        };
        APP.withBean("chooser", AsyncConfigurer.class, () -> configurer)
                .run(context -> assertThat(Apps.asyncThread(context)).isEqualTo("chosen-1"));
        assertThat(warnings(log)).singleElement().asString().contains("'chooser'", FORCE, "getAsyncExecutor()");
        assertThat(log).contains("Nothing runs on the relaxed pool");
    }

    @Test
    void forceMovesTheWorkToUsWithoutAWarning(CapturedOutput log) {
        ApplicationContextRunner forced = with(APP, "taskExecutor").withPropertyValues(FORCE);
        for (var app : List.of(forced, forced.withBean(AsyncConfigurer.class, () -> new AsyncConfigurer() {}))) {
            app.run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-"));
        }
        assertThat(warnings(log)).isEmpty();
    }

    @Test
    void whereSpringWouldStartAThreadForEachTaskAsyncMethodsRunOnOurs(CapturedOutput log) {
        with(with(PLAIN, "one"), "two")
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("SimpleAsyncTaskExecutor-"));
        with(with(APP, "one"), "two")
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-"));
        assertThat(log).contains("It serves @Async methods");
        assertThat(warnings(log)).singleElement().asString().contains("[one, two]", FORCE);
    }

    @Test
    void whereSpringWouldUseBootsSchedulerAsyncMethodsRunOnOurs() {
        Map.of(PLAIN, "scheduling-", APP, "relaxed-")
                .forEach((app, prefix) -> app.withUserConfiguration(Apps.Scheduling.class)
                        .withBean("own", ExecutorService.class, Executors::newSingleThreadExecutor)
                        .run(context -> assertThat(Apps.asyncThread(context)).startsWith(prefix)));
    }

    @Test
    void nothingPicksOursUpByAccident() {
        for (ApplicationContextRunner app : List.of(PLAIN, APP)) {
            with(app, "own").withBean(ByType.class).run(context -> {
                ByType injected = context.getBean(ByType.class);
                Object own = context.getBean("own");
                assertThat(List.of(injected.taskExecutor(), injected.optional().orElseThrow()))
                        .containsOnly((Executor) own);
                assertThat(injected.all()).singleElement().isSameAs(own);
                assertThat(injected.byName()).containsOnlyKeys("own");
                assertThat(injected.provider().stream()).singleElement().isSameAs(own);
                assertThat(context.getBean(TaskExecutor.class)).isSameAs(own);
                assertThat(List.of("bootstrapExecutor", "taskExecutor")).noneMatch(context::containsBean);
            });
        }
    }

    @Test
    void anOptionalExecutorStaysAbsentAndARequiredOneIsOurs() {
        APP.withBean("own", ExecutorService.class, Executors::newSingleThreadExecutor)
                .withBean(NeedsSpringsKind.class)
                .run(context -> {
                    assertThat(context.getBean(NeedsSpringsKind.class).optional).isNull();
                    assertThat(context.getBean(NeedsSpringsKind.class).required).isSameAs(executor(context));
                });
    }

    @Test
    void oursIsStillInjectedByItsNameAndByItsClass(CapturedOutput log) {
        with(APP, "own")
                .withPropertyValues("relaxed.executors.mail.workers=1")
                .withBean("asker", Asks.class)
                .run(context -> {
                    Asks asks = context.getBean(Asks.class);
                    assertThat(List.of(
                                    asks.byName(),
                                    asks.byAlias(),
                                    asks.byClass(),
                                    asks.later().getObject()))
                            .containsOnly(executor(context));
                });
        assertThat(log).contains("It serves the beans [asker]");
    }

    @Test
    void aChildContextUsesItsParentsExecutorAsItWouldBoots(CapturedOutput log) {
        APP.run(parent -> APP.withParent(parent).run(child -> {
            assertThat(executor(child)).isSameAs(executor(parent));
            assertThat(Apps.asyncThread(child)).startsWith("relaxed-");
        }));
        assertThat(warnings(log)).isEmpty();
        with(APP, "own")
                .run(parent -> APP.withParent(parent).run(child -> {
                    assertThat(Apps.asyncThread(child)).startsWith("own-");
                    assertThat(child.containsBean("bootstrapExecutor")).isFalse();
                }));
    }

    private static ApplicationContextRunner with(ApplicationContextRunner app, String name) {
        return app.withBean(name, SimpleAsyncTaskExecutor.class, () -> new SimpleAsyncTaskExecutor(name + "-"));
    }

    private static List<String> warnings(CapturedOutput log) {
        return log.getAll().lines().filter(line -> line.contains("WARN")).toList();
    }

    record ByType(
            Executor taskExecutor,
            Optional<TaskExecutor> optional,
            List<Executor> all,
            Map<String, AsyncTaskExecutor> byName,
            ObjectProvider<Executor> provider) {}

    record Asks(
            @Qualifier("applicationTaskExecutor") Executor byName,
            @Qualifier("taskExecutor") Executor byAlias,
            RelaxedTaskExecutor byClass,
            ObjectProvider<RelaxedTaskExecutor> later) {}

    static class NeedsSpringsKind {
        @Autowired(required = false)
        TaskExecutor optional;

        @Autowired
        TaskExecutor required;
    }
}
