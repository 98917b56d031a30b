package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** An application with {@code @RelaxedTask} starts where it has turned our pool or asynchronous calls off. */
@ExtendWith(OutputCaptureExtension.class)
class WayBackTest {
    static class Mailer {
        @Async
        @RelaxedTask(key = "#id", timeout = "1m")
        CompletableFuture<String> send(String id) {
            return CompletableFuture.completedFuture(Apps.threadName());
        }
    }

    @RelaxedTask(timeout = "1m")
    static class Reports {
        @Async
        void print() {}

        void notAsync() {}
    }

    static class Named {
        @Async("mail")
        @RelaxedTask(timeout = "1m")
        CompletableFuture<String> send() {
            return CompletableFuture.completedFuture(Apps.threadName());
        }
    }

    @Test
    void switchedOffTheCallsRunOnBootsExecutor(CapturedOutput output) {
        assertRunsOn(APP.withPropertyValues("relaxed.pool.enabled=false"), "task-", "enabled is false", output);
    }

    @Test
    void switchedOffTheCallsRunOnTheApplicationsPool(CapturedOutput output) {
        assertRunsOn(
                APP.withPropertyValues("relaxed.pool.enabled=false").withBean("own", ThreadPoolTaskExecutor.class),
                "own-",
                "enabled is false",
                output);
    }

    @Test
    void withoutEnableAsyncTheCallsRunInPlace(CapturedOutput output) {
        assertRunsOn(
                new ApplicationContextRunner()
                        .withConfiguration(AutoConfigurations.of(RelaxedPoolsAutoConfiguration.class))
                        .withBean(Named.class),
                Apps.threadName(),
                "no @EnableAsync",
                output);
    }

    @Test
    void onASyncTaskExecutorTheCallsRunInPlace(CapturedOutput output) {
        assertRunsOn(APP.withBean("taskExecutor", SyncTaskExecutor.class), Apps.threadName(), "in place", output);
    }

    @Test
    void soTheyDoOnAnyExecutorThatRunsThemItself(CapturedOutput output) {
        assertRunsOn(
                APP.withBean("taskExecutor", Executor.class, () -> Runnable::run),
                Apps.threadName(),
                "in place",
                output);
    }

    @Test
    void onAnotherPoolWithOursSwitchedOnStartUpStops() {
        APP.withBean("taskExecutor", ThreadPoolTaskExecutor.class)
                .withBean(Mailer.class)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContaining("Mailer.send: its executor is not a RelaxedTaskExecutor"));
    }

    @Test
    void aNamedExecutorOfOursKeepsTheOptions(CapturedOutput output) {
        APP.withPropertyValues("relaxed.pool.enabled=false", "relaxed.executors.mail.workers=1")
                .withBean(Named.class)
                .run(context -> assertThat(Apps.get(context.getBean(Named.class).send()))
                        .startsWith("relaxed-mail-"));
        assertThat(warnings(output)).isEmpty();
    }

    private static void assertRunsOn(
            ApplicationContextRunner app, String threads, String reason, CapturedOutput output) {
        app.withBean(Mailer.class)
                .withBean("lazy", Reports.class, Reports::new, definition -> definition.setLazyInit(true))
                .run(context -> {
                    assertThat(Apps.get(context.getBean(Mailer.class).send("a")))
                            .startsWith(threads);
                    context.getBean(Reports.class).print();
                });
        assertThat(warnings(output))
                .singleElement()
                .asString()
                .contains(reason, "Mailer.send (key, timeout)", "Reports.print (timeout)")
                .doesNotContain("notAsync");
    }

    private static List<String> warnings(CapturedOutput output) {
        return output.getAll()
                .lines()
                .filter(line -> line.contains("WARN") && line.contains("@RelaxedTask"))
                .toList();
    }
}
