package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.DestructionAwareBeanPostProcessor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.PriorityOrdered;

/**
 * Keeps an executor from draining when a start-up fails, which would hold the report back. Spring then destroys the
 * singletons of a context that is not running, without having announced that it closes.
 */
public final class FailedStartUp implements DestructionAwareBeanPostProcessor, PriorityOrdered {
    private final ConfigurableApplicationContext context;
    private final Function<Object, @Nullable ManagedExecutor> managedOf;

    public FailedStartUp(
            ConfigurableApplicationContext context, Function<Object, @Nullable ManagedExecutor> managedOf) {
        this.context = context;
        this.managedOf = managedOf;
    }

    @Override
    public boolean requiresDestruction(Object bean) {
        return managedOf.apply(bean) != null;
    }

    @Override
    public void postProcessBeforeDestruction(Object bean, String name) {
        ManagedExecutor executor = managedOf.apply(bean);
        boolean singleton = context.getBeanFactory().containsBeanDefinition(name)
                && context.getBeanFactory().getBeanDefinition(name).isSingleton();
        if (executor != null && singleton && !context.isClosed() && !context.isRunning()) {
            executor.shutdown().skipDrain();
        }
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }
}
