package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.Boot;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Mode;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Pools;
import com.example.comparison.support.Warnings;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** Which executor runs a plain {@code @Async} method, and whether the starter warns of it. */
@ExtendWith(OutputCaptureExtension.class)
class AsyncExecutorChoiceTest {
    private static final String NEW_THREAD = "SimpleAsyncTaskExecutor-";

    static Stream<Arguments> applicationsThatChoseAnExecutor() {
        return Stream.of(
                arguments("one executor", App.of().with(OwnExecutors.ONE), "own-", "ownExecutor"),
                arguments(
                        "one executor, lazy initialization",
                        App.of().with(OwnExecutors.ONE).properties("spring.main.lazy-initialization=true"),
                        "own-",
                        "ownExecutor"),
                arguments(
                        "one executor and a handler",
                        App.of(HandlerOnly.class).with(OwnExecutors.ONE),
                        "own-",
                        "ownExecutor"),
                arguments(
                        "taskExecutor among several",
                        App.of(Named.class).with(OwnExecutors.TWO),
                        "named-",
                        "taskExecutor"),
                arguments(
                        "taskExecutor and scheduling", App.of(Named.class, Scheduling.class), "named-", "taskExecutor"),
                arguments(
                        "a primary among several",
                        App.of(PrimaryOne.class).with(OwnExecutors.TWO),
                        "primary-",
                        "primaryExecutor"),
                arguments(
                        "an ExecutorService named taskExecutor",
                        App.of(NamedService.class),
                        "service-",
                        "taskExecutor"),
                arguments(
                        "a TaskExecutor declared as Executor",
                        App.of(DeclaredAsExecutor.class),
                        "declared-",
                        "declaredExecutor"),
                arguments("its own scheduler", App.of(OwnScheduler.class), "own-scheduler-", "ownScheduler"),
                arguments("an AsyncConfigurer", App.of(Configurer.class), "configured-", "Configurer"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("applicationsThatChoseAnExecutor")
    void staysOnTheApplicationsExecutor(
            String has, App application, String threads, String name, CapturedOutput output) {
        try (var app = application.start()) {
            assertThat(Place.ofAsync(app).thread()).as(has).startsWith(threads);
            Warnings.assertOwnExecutorIsNamed(output, name);
        }
    }

    static Stream<Arguments> applicationsThatChoseNone() {
        return Stream.of(
                arguments("no executor", App.of(), DEFAULT_EXECUTOR),
                arguments(
                        "lazy initialization",
                        App.of().properties("spring.main.lazy-initialization=true"),
                        DEFAULT_EXECUTOR),
                arguments("scheduling", App.of(Scheduling.class), DEFAULT_EXECUTOR),
                arguments("a handler", App.of(HandlerOnly.class), DEFAULT_EXECUTOR),
                arguments("an executor that is no default candidate", App.of(NoCandidate.class), DEFAULT_EXECUTOR),
                arguments("one executor, and force", App.of().with(OwnExecutors.ONE_AND_FORCE), DEFAULT_EXECUTOR),
                arguments(
                        "taskExecutor, and force",
                        App.of(Named.class).properties("spring.task.execution.mode=force"),
                        DEFAULT_EXECUTOR),
                arguments(
                        "a handler and scheduling",
                        App.of(HandlerOnly.class, Scheduling.class),
                        Boot.IS_3 ? Mode.asyncFallback(NEW_THREAD) : DEFAULT_EXECUTOR));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("applicationsThatChoseNone")
    void runsOnTheDefaultWithoutAWarning(String has, App application, String threads, CapturedOutput output) {
        try (var app = application.start()) {
            assertThat(Place.ofAsync(app).thread()).as(has).startsWith(threads);
            Warnings.assertNone(output);
        }
    }

    static Stream<Arguments> applicationsWhoseExecutorsSpringPassesOver() {
        return Stream.of(
                arguments("two executors", App.of().with(OwnExecutors.TWO), NEW_THREAD, "otherExecutor"),
                arguments("an ExecutorService", App.of(Service.class), NEW_THREAD, "service"),
                arguments(
                        "an ExecutorService and scheduling",
                        App.of(Service.class, Scheduling.class),
                        "scheduling-",
                        "service"),
                arguments(
                        "one executor and scheduling",
                        App.of(Scheduling.class).with(OwnExecutors.ONE),
                        NEW_THREAD,
                        "ownExecutor"));
    }

    /** The warning is due here too, since those beans keep the starter from serving anything but {@code @Async}. */
    @ParameterizedTest(name = "{0}")
    @MethodSource("applicationsWhoseExecutorsSpringPassesOver")
    void runsOnTheFallback(String has, App application, String onPlainBoot, String name, CapturedOutput output) {
        try (var app = application.start()) {
            assertThat(Place.ofAsync(app).thread()).as(has).startsWith(Mode.asyncFallback(onPlainBoot));
            Warnings.assertOwnExecutorIsNamed(output, name);
        }
    }

    @Test
    void staysOnTheApplicationsExecutorOfBootsName() {
        try (var app = App.of().with(OwnExecutors.UNDER_BOOTS_NAME).start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith("own-");
            assertThat(app.getBeanNamesForType(Executor.class)).containsExactly("applicationTaskExecutor");
        }
    }

    @Test
    void aQualifierChoosesAmongTheApplicationsExecutors() {
        try (var app = App.of(Qualified.class).with(OwnExecutors.TWO).start()) {
            assertThat(Await.result(app.getBean(Qualified.class).place()).thread())
                    .startsWith("other-");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE", "TWO"})
    void theApplicationsHandlerGetsTheExceptionOfAVoidMethod(OwnExecutors executors) {
        try (var app = App.of(HandlerOnly.class).with(executors).start()) {
            var failure = new IllegalStateException("failed");
            app.getBean(Jobs.class).run(() -> {
                throw failure;
            });
            assertThat(Await.next(app.getBean(Failures.class).handled)).isSameAs(failure);
        }
    }

    static class Qualified {
        @Async("otherExecutor")
        public CompletableFuture<Place> place() {
            return CompletableFuture.completedFuture(Place.here());
        }
    }

    @EnableScheduling
    static class Scheduling {}

    static class Named {
        @Bean
        ThreadPoolTaskExecutor taskExecutor() {
            return Pools.ofTwoThreads("named-");
        }
    }

    static class PrimaryOne {
        @Bean
        @Primary
        ThreadPoolTaskExecutor primaryExecutor() {
            return Pools.ofTwoThreads("primary-");
        }
    }

    static class DeclaredAsExecutor {
        @Bean
        Executor declaredExecutor() {
            return Pools.ofTwoThreads("declared-");
        }
    }

    static class NoCandidate {
        @Bean(defaultCandidate = false)
        ThreadPoolTaskExecutor reportExecutor() {
            return Pools.ofTwoThreads("report-");
        }
    }

    static class Service {
        @Bean
        ExecutorService service() {
            return Executors.newSingleThreadExecutor(task -> new Thread(task, "service-1"));
        }
    }

    static class NamedService {
        @Bean
        ExecutorService taskExecutor() {
            return Executors.newSingleThreadExecutor(task -> new Thread(task, "service-1"));
        }
    }

    static class OwnScheduler {
        @Bean
        ThreadPoolTaskScheduler ownScheduler() {
            var scheduler = new ThreadPoolTaskScheduler();
            scheduler.setThreadNamePrefix("own-scheduler-");
            return scheduler;
        }
    }

    static class Configurer implements AsyncConfigurer {
        @Override
        public Executor getAsyncExecutor() {
            return task -> new Thread(task, "configured-1").start();
        }
    }

    static class Failures {
        final BlockingQueue<Throwable> handled = new LinkedBlockingQueue<>();
    }

    /** An {@code AsyncConfigurer} that names no executor. */
    @Import(Failures.class)
    static class HandlerOnly implements AsyncConfigurer {
        private final Failures failures;

        HandlerOnly(Failures failures) {
            this.failures = failures;
        }

        @Override
        public AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
            return (failure, method, parameters) -> failures.handled.add(failure);
        }
    }
}
