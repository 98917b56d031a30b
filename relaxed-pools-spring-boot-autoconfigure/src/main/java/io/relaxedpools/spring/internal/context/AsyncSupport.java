package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.aop.interceptor.SimpleAsyncUncaughtExceptionHandler;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.core.PriorityOrdered;
import org.springframework.scheduling.annotation.AnnotationAsyncExecutionInterceptor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.util.function.SingletonSupplier;

/**
 * Adds two things to what {@code @EnableAsync} takes from the application's {@link AsyncConfigurer}. If that names no
 * executor, ours is used, where Spring's search by type could find another. And the exception of a void method, which
 * Spring gives only to the handler, is counted on its way there.
 */
public final class AsyncSupport implements InstantiationAwareBeanPostProcessor, PriorityOrdered {
    /** The end of the name, as its beginning differs between Spring 6 and 7. */
    private static final String PROCESSOR_NAME = ".internalAsyncAnnotationProcessor";

    private final BeanFactory beans;
    private final Consumer<Object> failures;
    private final Supplier<Optional<AsyncConfigurer>> configurer = SingletonSupplier.of(this::findConfigurer);
    /** Asked for once, as a configurer may create an executor each time. */
    private final Supplier<Optional<Executor>> executor = SingletonSupplier.of(this::findExecutor);

    public AsyncSupport(BeanFactory beans, Consumer<Object> failures) {
        this.failures = failures;
        this.beans = beans;
    }

    /** Comes before the processor is given its bean factory, which is when it uses its settings. */
    @Override
    public boolean postProcessAfterInstantiation(Object bean, String name) {
        if (bean instanceof AsyncAnnotationBeanPostProcessor processor && name.endsWith(PROCESSOR_NAME)) {
            processor.configure(this::defaultExecutor, this::countingHandler);
        }
        return true;
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    private Optional<AsyncConfigurer> findConfigurer() {
        List<AsyncConfigurer> found =
                beans.getBeanProvider(AsyncConfigurer.class).stream().toList();
        if (found.size() > 1) {
            throw new IllegalStateException("There may be one AsyncConfigurer, but there are " + found);
        }
        return found.stream().findFirst();
    }

    private Optional<Executor> findExecutor() {
        return configurer
                .get()
                .map(AsyncConfigurer::getAsyncExecutor)
                .or(() -> PoolRegistrar.ownsApplicationExecutor(beans)
                        ? Optional.of(new Configurer(beans).getAsyncExecutor())
                        : Optional.empty());
    }

    private @Nullable Executor defaultExecutor() {
        return executor.get().orElse(null);
    }

    private AsyncUncaughtExceptionHandler countingHandler() {
        AsyncUncaughtExceptionHandler handler = configurer
                .get()
                .map(AsyncConfigurer::getAsyncUncaughtExceptionHandler)
                .orElseGet(SimpleAsyncUncaughtExceptionHandler::new);
        FailureCounter counter = new FailureCounter();
        counter.configure(this::defaultExecutor, null);
        counter.setBeanFactory(beans);
        return (failure, method, arguments) -> {
            counter.count(method);
            handler.handleUncaughtException(failure, method, arguments);
        };
    }

    /** Borrows Spring's own rules for which executor a method runs on. */
    private final class FailureCounter extends AnnotationAsyncExecutionInterceptor {
        FailureCounter() {
            super(null);
        }

        void count(Method method) {
            try {
                Optional.ofNullable(determineAsyncExecutor(method)).ifPresent(failures);
            } catch (BeansException e) {
                // The context is being destroyed. The handler matters more than the count.
            }
        }
    }

    /** Stands in for Boot's configurer, which is absent if the application has an executor of its own. */
    static final class Configurer implements AsyncConfigurer {
        private final BeanFactory beans;

        Configurer(BeanFactory beans) {
            this.beans = beans;
        }

        @Override
        public Executor getAsyncExecutor() {
            return beans.getBean(RelaxedSettings.APPLICATION_EXECUTOR, Executor.class);
        }
    }
}
