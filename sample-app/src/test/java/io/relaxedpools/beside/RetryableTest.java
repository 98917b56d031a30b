package io.relaxedpools.beside;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration;
import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.resilience.annotation.EnableResilientMethods;
import org.springframework.resilience.annotation.Retryable;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;

/** The {@code @Retryable} of Spring 7, which the starter's own tests cannot compile against. */
class RetryableTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final ApplicationContextRunner APP = new ApplicationContextRunner()
            .withConfiguration(
                    AutoConfigurations.of(TaskExecutionAutoConfiguration.class, RelaxedPoolsAutoConfiguration.class))
            .withUserConfiguration(App.class);

    @Configuration(proxyBeanMethods = false)
    @EnableAsync
    @EnableResilientMethods
    @Import({Calls.class, Partner.class})
    static class App {}

    public static class Calls {
        @Async
        @Retryable(maxRetries = 100, delay = 0)
        @RelaxedTask(runTimeout = "${limit:300ms}")
        public CompletableFuture<String> retried(Runnable attempt) {
            attempt.run();
            return CompletableFuture.completedFuture("done");
        }

        @Async
        @RelaxedTask(runTimeout = "300ms")
        public CompletableFuture<String> once(Runnable body) {
            body.run();
            return CompletableFuture.completedFuture("done");
        }
    }

    public static class Partner {
        @Retryable(maxRetries = 100, delay = 0)
        public void call(Runnable attempt) {
            attempt.run();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noAttemptStartsAfterATimeoutThatTheLastOneSwallowed(boolean own) {
        APP.run(context -> {
            AtomicInteger attempts = new AtomicInteger();
            Runnable attempt = () -> {
                while (attempts.get() == 0 && !Thread.interrupted()) {
                    LockSupport.park();
                }
                throw new IllegalStateException("attempt " + attempts.incrementAndGet());
            };
            Calls calls = context.getBean(Calls.class);
            Partner partner = context.getBean(Partner.class);
            assertThat(own ? calls.retried(attempt) : calls.once(() -> partner.call(attempt)))
                    .failsWithin(PATIENCE)
                    .withThrowableOfType(ExecutionException.class)
                    .withCauseInstanceOf(TimeoutException.class);
            assertThat(context.getBean(RelaxedTaskExecutor.class)
                            .getRelaxedExecutor()
                            .awaitQuiescence(PATIENCE))
                    .isTrue();
            assertThat(attempts).hasValueLessThanOrEqualTo(1);
        });
    }

    @Test
    void attemptsGoOnWhileThereIsTime() {
        APP.withPropertyValues("limit=1h").run(context -> {
            AtomicInteger attempts = new AtomicInteger();
            assertThat(context.getBean(Calls.class).retried(() -> {
                        if (attempts.incrementAndGet() < 3) {
                            throw new IllegalStateException("not yet");
                        }
                    }))
                    .succeedsWithin(PATIENCE);
            assertThat(attempts).hasValue(3);
        });
    }
}
