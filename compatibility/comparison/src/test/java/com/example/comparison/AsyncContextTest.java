package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Caller;
import com.example.comparison.support.Concurrency;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Place;
import com.example.comparison.support.Pools;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The context that an {@code @Async} method sees, and how many run at once, for each way to configure them. */
class AsyncContextTest {
    @Test
    void anOwnTaskExecutorKeepsItsThreadsItsSizeAndItsDecorator() {
        try (var app = App.of(OwnTaskExecutor.class).start()) {
            assertCarriesEachCaller(app, "own-");
            Concurrency.assertAsyncRunsAtOnce(app, 2);
        }
    }

    @Test
    void aDecoratorBeanAppliesToTheDefaultExecutor() {
        try (var app = App.of(ContextDecorator.class).start()) {
            assertCarriesEachCaller(app, DEFAULT_EXECUTOR);
        }
    }

    @Test
    void withoutADecoratorNoContextReachesTheTask() {
        try (var app = App.of().start()) {
            assertThat(Caller.ALICE.calls(() -> Place.ofAsync(app)).caller()).isEqualTo(Caller.NOBODY);
        }
    }

    @Test
    void aCustomizersDecoratorAndSizeApply() {
        try (var app = App.of(Customized.class).start()) {
            assertCarriesEachCaller(app, DEFAULT_EXECUTOR);
            Concurrency.assertAsyncRunsAtOnce(app, 3);
        }
    }

    @Test
    void anOwnBuildersDecoratorAndSizeApply() {
        try (var app = App.of(OwnBuilder.class).start()) {
            assertCarriesEachCaller(app, "built-");
            Concurrency.assertAsyncRunsAtOnce(app, 3);
        }
    }

    @Test
    void aDecoratorBeanRunsOnceForEachTask() {
        try (var app = App.of(CountingDecorator.class).start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
            assertThat(app.getBean(CountingDecorator.class).decorated).hasValue(1);
        }
    }

    /** More calls than there are threads, so that a context left behind on one would show. */
    private static void assertCarriesEachCaller(ApplicationContext app, String threads) {
        for (int i = 0; i < 10; i++) {
            for (Caller caller : List.of(Caller.ALICE, Caller.BOB)) {
                Place place = caller.calls(() -> Place.ofAsync(app));
                assertThat(place.thread()).startsWith(threads);
                assertThat(place.caller()).isEqualTo(caller);
            }
            assertThat(Place.ofAsync(app).caller()).isEqualTo(Caller.NOBODY);
        }
    }

    static class OwnTaskExecutor {
        @Bean
        ThreadPoolTaskExecutor taskExecutor() {
            ThreadPoolTaskExecutor executor = Pools.ofTwoThreads("own-");
            executor.setTaskDecorator(new ContextDecorator());
            return executor;
        }
    }

    static class Customized {
        @Bean
        ThreadPoolTaskExecutorCustomizer customizer() {
            return executor -> {
                executor.setCorePoolSize(3);
                executor.setTaskDecorator(new ContextDecorator());
            };
        }
    }

    static class OwnBuilder {
        @Bean
        ThreadPoolTaskExecutorBuilder builder() {
            return new ThreadPoolTaskExecutorBuilder()
                    .corePoolSize(3)
                    .threadNamePrefix("built-")
                    .taskDecorator(new ContextDecorator());
        }
    }

    static class CountingDecorator implements TaskDecorator {
        final AtomicInteger decorated = new AtomicInteger();

        @Override
        public Runnable decorate(Runnable task) {
            decorated.incrementAndGet();
            return task;
        }
    }
}
