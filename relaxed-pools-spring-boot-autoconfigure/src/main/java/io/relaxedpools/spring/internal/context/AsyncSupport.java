package io.relaxedpools.spring.internal.context;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.aop.interceptor.SimpleAsyncUncaughtExceptionHandler;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.env.Environment;
import org.springframework.scheduling.annotation.AnnotationAsyncExecutionInterceptor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.ProxyAsyncConfiguration;
import org.springframework.util.function.SingletonSupplier;

/**
 * Adds two things to what {@code @EnableAsync} takes from the application's {@link AsyncConfigurer}. If that names no
 * executor, {@link DefaultAsyncConfigurer} does. And the exception of a void method, which Spring gives only to the
 * handler, is counted on its way there.
 */
public final class AsyncSupport implements InstantiationAwareBeanPostProcessor, PriorityOrdered {
    private final DefaultListableBeanFactory beans;
    private final DefaultAsyncConfigurer fallback;
    private final Consumer<Object> countFailure;
    private final Supplier<Optional<String>> configurerName = SingletonSupplier.of(this::findConfigurer);
    /** Made once, as a configurer may create an executor each time. */
    private final Supplier<Choice> choice = SingletonSupplier.of(this::choose);

    private volatile boolean enabled;

    /**
     * The executor of plain {@code @Async} methods.
     *
     * @param origin where it comes from, for people
     */
    record Choice(Executor executor, String origin, boolean byConfigurer) {}

    /** Takes a function that counts a failed task on the given executor, if that is one of ours. */
    public AsyncSupport(DefaultListableBeanFactory beans, Environment environment, Consumer<Object> countFailure) {
        this.beans = beans;
        this.fallback = new DefaultAsyncConfigurer(beans, environment);
        this.countFailure = countFailure;
    }

    /** Comes before the processor is given its bean factory, which is when it uses its settings. */
    @Override
    public boolean postProcessAfterInstantiation(Object bean, String name) {
        if (bean instanceof AsyncAnnotationBeanPostProcessor processor && isFromEnableAsync(name)) {
            processor.configure(this::defaultExecutor, this::countingHandler);
            enabled = true;
        }
        return true;
    }

    /** Any other processor has been given its executor by whoever defined it. */
    private boolean isFromEnableAsync(String name) {
        BeanDefinition definition = PoolDefinitions.find(beans, name);
        return definition != null && ProxyAsyncConfiguration.class.getName().equals(definition.getFactoryBeanName());
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    /** Empty without {@code @EnableAsync}. */
    Optional<Choice> choice() {
        return enabled ? Optional.of(choice.get()) : Optional.empty();
    }

    private Optional<String> findConfigurer() {
        List<String> found = Arrays.stream(
                        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, AsyncConfigurer.class))
                .filter(name ->
                        !name.equals(ApplicationExecutorRegistrar.CONFIGURER) && !ScopedProxyUtils.isScopedTarget(name))
                .toList();
        if (found.size() > 1) {
            throw new IllegalStateException("There may be one AsyncConfigurer, but there are " + found);
        }
        return found.stream().findFirst();
    }

    private Optional<AsyncConfigurer> configurer() {
        return configurerName.get().map(name -> beans.getBean(name, AsyncConfigurer.class));
    }

    private Choice choose() {
        Executor named = configurer().map(AsyncConfigurer::getAsyncExecutor).orElse(null);
        if (named != null) {
            return new Choice(
                    named,
                    "the executor of the AsyncConfigurer '"
                            + configurerName.get().orElseThrow() + "'",
                    true);
        }
        String origin =
                fallback.beanName().map(name -> "the bean '" + name + "'").orElse("a new thread for each task");
        return new Choice(fallback.getAsyncExecutor(), origin, false);
    }

    private Executor defaultExecutor() {
        return choice.get().executor();
    }

    private AsyncUncaughtExceptionHandler countingHandler() {
        AsyncUncaughtExceptionHandler handler = configurer()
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
                Optional.ofNullable(determineAsyncExecutor(method)).ifPresent(countFailure);
            } catch (BeansException e) {
                // The context is being destroyed. The handler matters more than the count.
            }
        }
    }
}
