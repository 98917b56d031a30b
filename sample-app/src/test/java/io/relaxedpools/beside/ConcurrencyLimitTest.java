package io.relaxedpools.beside;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.resilience.annotation.ConcurrencyLimit;
import org.springframework.resilience.annotation.EnableResilientMethods;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.util.ConcurrencyThrottleSupport;

/** Where the calls wait that Spring 7's {@code @ConcurrencyLimit} holds back, and those that a group does. */
class ConcurrencyLimitTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final ApplicationContextRunner APP = new ApplicationContextRunner()
            .withConfiguration(
                    AutoConfigurations.of(TaskExecutionAutoConfiguration.class, RelaxedPoolsAutoConfiguration.class))
            .withUserConfiguration(App.class)
            .withPropertyValues("relaxed.pool.workers=2", "relaxed.pool.thread-name-prefix=limited-");

    private final AtomicInteger started = new AtomicInteger();
    private final CompletableFuture<Void> gate = new CompletableFuture<>();

    @Configuration(proxyBeanMethods = false)
    @EnableAsync
    @EnableResilientMethods
    @Import(Calls.class)
    static class App {}

    public static class Calls {
        @Async
        @ConcurrencyLimit(1)
        public CompletableFuture<String> limited(Runnable body) {
            body.run();
            return CompletableFuture.completedFuture("done");
        }

        @Async
        public CompletableFuture<String> grouped(Runnable body) {
            body.run();
            return CompletableFuture.completedFuture("done");
        }
    }

    private void hold() {
        started.incrementAndGet();
        gate.join();
    }

    private static boolean aWorkerWaitsAtTheLimit() {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> thread.getKey().getName().startsWith("limited-"))
                .flatMap(thread -> Arrays.stream(thread.getValue()))
                .anyMatch(frame -> frame.getClassName().equals(ConcurrencyThrottleSupport.class.getName()));
    }

    @Test
    void aCallBeyondTheAnnotationsLimitWaitsOnAWorker() {
        APP.run(context -> {
            Calls calls = context.getBean(Calls.class);
            CompletableFuture<String> second;
            CompletableFuture<Boolean> otherRanAfterwards;
            try {
                CompletableFuture<String> first = calls.limited(this::hold);
                await().atMost(PATIENCE).until(() -> started.get() == 1);
                second = calls.limited(this::hold);
                await().atMost(PATIENCE).until(ConcurrencyLimitTest::aWorkerWaitsAtTheLimit);
                otherRanAfterwards = context.getBean(RelaxedTaskExecutor.class).submitCompletable(gate::isDone);
                assertThat(first).isNotDone();
                assertThat(started).hasValue(1);
            } finally {
                gate.complete(null);
            }
            assertThat(second).succeedsWithin(PATIENCE);
            assertThat(otherRanAfterwards).succeedsWithin(PATIENCE).isEqualTo(true);
        });
    }

    @Test
    void oneBeyondAGroupsConcurrencyLeavesTheWorkerToOthers() {
        APP.withPropertyValues("relaxed.groups.one.methods=Calls.grouped", "relaxed.groups.one.concurrency=1")
                .run(context -> {
                    Calls calls = context.getBean(Calls.class);
                    CompletableFuture<String> second;
                    try {
                        CompletableFuture<String> first = calls.grouped(this::hold);
                        await().atMost(PATIENCE).until(() -> started.get() == 1);
                        second = calls.grouped(this::hold);
                        assertThat(context.getBean(RelaxedTaskExecutor.class).submitCompletable(started::get))
                                .succeedsWithin(PATIENCE)
                                .isEqualTo(1);
                        assertThat(first).isNotDone();
                    } finally {
                        gate.complete(null);
                    }
                    assertThat(second).succeedsWithin(PATIENCE);
                });
    }
}
