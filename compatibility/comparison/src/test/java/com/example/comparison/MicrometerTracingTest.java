package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.Boot;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Library;
import com.example.comparison.support.Place;
import com.example.comparison.support.Pools;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Span;
import io.micrometer.tracing.Tracer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIf;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** With Brave as the tracer. */
class MicrometerTracingTest {
    private static final String NO_TRACE = "no trace";

    @Test
    void aDecoratorBeanContinuesEachTraceOnTheDefaultExecutor() {
        try (var app = App.of(ContextPropagatingTaskDecorator.class)
                .with(Library.TRACING)
                .start()) {
            assertTracesContinue(app, DEFAULT_EXECUTOR);
        }
    }

    @Test
    void anOwnExecutorsDecoratorContinuesEachTrace() {
        try (var app = App.of(TracedExecutor.class).with(Library.TRACING).start()) {
            assertTracesContinue(app, "own-");
        }
    }

    @Test
    @DisabledIf(value = "isBoot3", disabledReason = "Plain Boot 3.5 has no such key")
    void bootsKeyContinuesEachTrace() {
        try (var app = App.of()
                .with(Library.TRACING)
                .properties("spring.task.execution.propagate-context=true")
                .start()) {
            assertTracesContinue(app, DEFAULT_EXECUTOR);
        }
    }

    @Test
    void withoutADecoratorATraceEnds() {
        try (var app = App.of().with(Library.TRACING).start()) {
            observe(app, () -> assertThat(traceInAsync(app)).isEqualTo(NO_TRACE));
        }
    }

    static boolean isBoot3() {
        return Boot.IS_3;
    }

    private static void assertTracesContinue(ApplicationContext app, String threads) {
        assertThat(Place.ofAsync(app).thread()).startsWith(threads);
        for (int i = 0; i < 10; i++) {
            observe(app, () -> assertThat(traceInAsync(app)).isEqualTo(trace(app)));
            assertThat(traceInAsync(app)).isEqualTo(NO_TRACE);
        }
    }

    private static void observe(ApplicationContext app, Runnable work) {
        Observation.createNotStarted("request", app.getBean(ObservationRegistry.class))
                .observe(() -> {
                    assertThat(trace(app)).matches("[0-9a-f]{16,32}");
                    work.run();
                });
    }

    private static String traceInAsync(ApplicationContext app) {
        return Await.result(app.getBean(Jobs.class).call(() -> trace(app)));
    }

    private static String trace(ApplicationContext app) {
        Span span = app.getBean(Tracer.class).currentSpan();
        return span == null ? NO_TRACE : span.context().traceId();
    }

    static class TracedExecutor {
        @Bean
        ThreadPoolTaskExecutor taskExecutor() {
            ThreadPoolTaskExecutor executor = Pools.ofTwoThreads("own-");
            executor.setTaskDecorator(new ContextPropagatingTaskDecorator());
            return executor;
        }
    }
}
