package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.annotation.AsyncConfigurer;

/**
 * Chooses the executor of {@code @Async} where no configurer names one. It searches as Spring would if our opt-in
 * executors were absent. Where that ends on Boot's scheduler or on a new thread for each task, it chooses ours.
 */
public final class DefaultAsyncConfigurer implements AsyncConfigurer, AopInfrastructureBean {
    private final DefaultListableBeanFactory beans;
    private final Environment environment;

    public DefaultAsyncConfigurer(BeanFactory beans, Environment environment) {
        this.beans = (DefaultListableBeanFactory) beans;
        this.environment = environment;
    }

    @Override
    public Executor getAsyncExecutor() {
        return beanName().map(name -> beans.getBean(name, Executor.class)).orElseGet(SimpleAsyncTaskExecutor::new);
    }

    /** Empty stands for Spring's last resort, a new thread for each task. */
    Optional<String> beanName() {
        Optional<String> found =
                namedByConvention().or(() -> uniqueTaskExecutor(beans)).or(this::conventionalName);
        if (PoolRole.of(beans) == PoolRole.ABSENT) {
            return found;
        }
        return found.filter(name -> !isForced() && !PoolDefinitions.isBoots(PoolDefinitions.find(beans, name)))
                .or(() -> Optional.of(RelaxedSettings.APPLICATION_EXECUTOR));
    }

    private boolean isForced() {
        return "force".equalsIgnoreCase(environment.getProperty("spring.task.execution.mode"));
    }

    /**
     * Finds {@code relaxed.executors.taskExecutor}, which takes {@code @Async} wherever a bean of that name would have:
     * unless Boot's executor is forced, or the application has a primary one.
     */
    Optional<String> namedByConvention() {
        boolean primary = Arrays.stream(beans.getBeanNamesForType(TaskExecutor.class, true, false))
                .map(name -> PoolDefinitions.find(beans, name))
                .anyMatch(found -> found != null && found.isPrimary() && !PoolDefinitions.isOurs(found));
        return conventionalName()
                .filter(name -> name.equals(ApplicationExecutorRegistrar.ALIAS) && isOptIn(name))
                .filter(name -> !primary && !isForced());
    }

    /** Like Spring, it asks a parent only if there is no candidate nearer. */
    private Optional<String> uniqueTaskExecutor(DefaultListableBeanFactory factory) {
        if (Arrays.stream(factory.getBeanNamesForType(TaskExecutor.class)).allMatch(this::isOptIn)) {
            return factory.getParentBeanFactory() instanceof DefaultListableBeanFactory parent
                    ? uniqueTaskExecutor(parent)
                    : Optional.empty();
        }
        try {
            return Optional.of(factory.resolveNamedBean(TaskExecutor.class).getBeanName())
                    .filter(name -> !isOptIn(name));
        } catch (NoSuchBeanDefinitionException none) {
            return Optional.empty();
        }
    }

    private Optional<String> conventionalName() {
        return Optional.of(ApplicationExecutorRegistrar.ALIAS)
                .filter(name -> beans.containsBean(name) && beans.isTypeMatch(name, Executor.class))
                .map(beans::canonicalName);
    }

    private boolean isOptIn(String name) {
        return PoolDefinitions.isOptIn(PoolDefinitions.find(beans, name));
    }
}
