package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.aop.interceptor.SimpleAsyncUncaughtExceptionHandler;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.env.Environment;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.ProxyAsyncConfiguration;
import org.springframework.util.function.SingletonSupplier;

/**
 * Gives {@code @EnableAsync} what it takes from the application's {@link AsyncConfigurer}. If that names no executor,
 * {@link DefaultAsyncConfigurer} does.
 */
public final class AsyncSupport implements InstantiationAwareBeanPostProcessor, PriorityOrdered {
    private final DefaultListableBeanFactory beans;
    private final DefaultAsyncConfigurer fallback;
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

    public AsyncSupport(DefaultListableBeanFactory beans, Environment environment) {
        this.beans = beans;
        this.fallback = new DefaultAsyncConfigurer(beans, environment);
    }

    /** Comes before the processor is given its bean factory, which is when it uses its settings. */
    @Override
    public boolean postProcessAfterInstantiation(Object bean, String name) {
        if (bean instanceof AsyncAnnotationBeanPostProcessor processor && isFromEnableAsync(name)) {
            processor.configure(this::defaultExecutor, this::handler);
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

    boolean isEnabled() {
        return enabled;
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
        if (named != null
                && !(isBootsChoice(named) && fallback.namedByConvention().isPresent())) {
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

    /** Boot defines its executor, and a configurer that names it, only because it does not count our named ones. */
    @SuppressWarnings("ReferenceEquality")
    private boolean isBootsChoice(Executor named) {
        return configurer().orElseThrow().getClass().getName().startsWith("org.springframework.boot.")
                && named == beans.getSingleton(RelaxedSettings.APPLICATION_EXECUTOR);
    }

    private Executor defaultExecutor() {
        return choice.get().executor();
    }

    private AsyncUncaughtExceptionHandler handler() {
        return configurer()
                .map(AsyncConfigurer::getAsyncUncaughtExceptionHandler)
                .orElseGet(SimpleAsyncUncaughtExceptionHandler::new);
    }
}
