package io.relaxedpools.beside;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration;
import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.retry.RetryPolicy;
import org.springframework.core.retry.RetryTemplate;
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
    @Import({Calls.class, Patient.class, Partner.class})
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

    public static class Patient {
        @Async
        @RelaxedTask
        public CompletableFuture<String> stoppable(Runnable body) {
            body.run();
            return CompletableFuture.completedFuture("done");
        }

        @Async
        @Retryable(maxRetries = 2, delay = 50)
        @RelaxedTask(key = "'one'")
        public CompletableFuture<String> keyed(Supplier<CompletableFuture<String>> attempt) {
            return attempt.get();
        }

        @Async
        @Retryable(delay = 3_600_000)
        @RelaxedTask(timeout = "2s")
        public CompletableFuture<String> retriedLater(Runnable attempt) {
            attempt.run();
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

    /** With one worker, the other task has no key; with several, it has the same key. */
    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void attemptsKeepTheirWorkerAndTheirKeyThroughThePauses(int workers) {
        APP.withPropertyValues("relaxed.pool.workers=" + workers).run(context -> {
            RelaxedTaskExecutor executor = context.getBean(RelaxedTaskExecutor.class);
            Executor others = workers == 1 ? executor : executor.forKey("one");
            List<Thread> attempts = new CopyOnWriteArrayList<>();
            CompletableFuture<Integer> attemptsBeforeOther = new CompletableFuture<>();
            assertThat(context.getBean(Patient.class).keyed(() -> {
                        attempts.add(Thread.currentThread());
                        if (attempts.size() == 1) {
                            others.execute(() -> attemptsBeforeOther.complete(attempts.size()));
                        }
                        throw new IllegalStateException("not yet");
                    }))
                    .failsWithin(PATIENCE);
            assertThat(attemptsBeforeOther).succeedsWithin(PATIENCE).isEqualTo(3);
            assertThat(attempts).containsOnly(attempts.get(0)).doesNotContain(Thread.currentThread());
        });
    }

    @Test
    void aPauseCountsTowardsTheTimeoutWhichEndsItAndFreesTheWorker() {
        APP.run(context -> {
            AtomicInteger attempts = new AtomicInteger();
            assertThat(context.getBean(Patient.class).retriedLater(() -> {
                        throw new IllegalStateException("attempt " + attempts.incrementAndGet());
                    }))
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
    void aFailedFutureIsNotRetried() {
        APP.run(context -> {
            AtomicInteger attempts = new AtomicInteger();
            assertThat(context.getBean(Patient.class)
                            .keyed(() -> CompletableFuture.failedFuture(
                                    new IllegalStateException("attempt " + attempts.incrementAndGet()))))
                    .failsWithin(PATIENCE)
                    .withThrowableThat()
                    .withMessageContaining("attempt 1");
            assertThat(attempts).hasValue(1);
        });
    }

    /** Cancelling stops a call as a timeout does, but surely after its start. */
    @Test
    void aRetryTemplateGoesOnAfterAnInterruptThatAnAttemptSwallowed() {
        APP.run(context -> {
            RetryTemplate template = new RetryTemplate(
                    RetryPolicy.builder().maxRetries(2).delay(Duration.ZERO).build());
            AtomicInteger attempts = new AtomicInteger();
            CompletableFuture<Boolean> started = new CompletableFuture<>();
            Runnable attempt = () -> {
                started.complete(true);
                while (attempts.get() == 0 && !Thread.interrupted()) {
                    LockSupport.park();
                }
                throw new IllegalStateException("attempt " + attempts.incrementAndGet());
            };
            CompletableFuture<String> call = context.getBean(Patient.class).stoppable(() -> template.invoke(attempt));
            assertThat(started).succeedsWithin(PATIENCE);
            assertThat(call.cancel(true)).isTrue();
            assertThat(context.getBean(RelaxedTaskExecutor.class)
                            .getRelaxedExecutor()
                            .awaitQuiescence(PATIENCE))
                    .isTrue();
            assertThat(attempts).hasValue(3);
        });
    }
}
