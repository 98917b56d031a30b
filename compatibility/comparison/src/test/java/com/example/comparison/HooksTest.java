package com.example.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.Caller;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.interceptor.AsyncExecutionInterceptor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Libraries that reach into Spring's interceptor, or into Boot's executor. */
class HooksTest {
    @Test
    void aBeansAdviceHasSpringsInterceptorWhoseHandlerCanBeSet() {
        try (var app = App.of().start()) {
            Jobs jobs = app.getBean(Jobs.class);
            var interceptors = Arrays.stream(((Advised) jobs).getAdvisors())
                    .map(Advisor::getAdvice)
                    .filter(AsyncExecutionInterceptor.class::isInstance)
                    .map(AsyncExecutionInterceptor.class::cast)
                    .toList();
            assertThat(interceptors).hasSize(1);
            var handled = new CompletableFuture<Throwable>();
            interceptors.get(0).setExceptionHandler((failure, method, arguments) -> handled.complete(failure));
            var failure = new IllegalStateException();
            jobs.run(() -> {
                throw failure;
            });
            assertThat(Await.result(handled)).isSameAs(failure);
        }
    }

    static class BeforeInitialization implements BeanPostProcessor {
        @Override
        public Object postProcessBeforeInitialization(Object bean, String name) {
            if (bean instanceof ThreadPoolTaskExecutor executor) {
                executor.setTaskDecorator(new ContextDecorator());
            } else if (bean instanceof SimpleAsyncTaskExecutor executor) {
                executor.setTaskDecorator(new ContextDecorator());
            }
            return bean;
        }
    }

    static class AfterInitialization implements BeanPostProcessor {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            if (bean instanceof ThreadPoolTaskExecutor executor) {
                executor.setTaskDecorator(new ContextDecorator());
                executor.initialize();
            }
            return bean;
        }
    }

    @Test
    void aPostProcessorsDecoratorApplies() {
        assertCarriesTheCaller(App.of(BeforeInitialization.class));
        assertCarriesTheCaller(App.of(AfterInitialization.class));
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void aPostProcessorsDecoratorAppliesToVirtualThreads() {
        assertCarriesTheCaller(App.of(BeforeInitialization.class).virtualThreads());
    }

    private static void assertCarriesTheCaller(App builder) {
        try (var app = builder.start()) {
            assertThat(Caller.ALICE.calls(() -> Place.ofAsync(app)).caller()).isEqualTo(Caller.ALICE);
        }
    }
}
