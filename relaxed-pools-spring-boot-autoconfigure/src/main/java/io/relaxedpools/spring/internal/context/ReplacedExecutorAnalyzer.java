package io.relaxedpools.spring.internal.context;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Explains the one source change that the starter can force: code that injects Boot's executor by its class. */
final class ReplacedExecutorAnalyzer extends AbstractFailureAnalyzer<NoSuchBeanDefinitionException> implements Ordered {
    private final @Nullable BeanFactory beans;

    ReplacedExecutorAnalyzer(@Nullable BeanFactory beans) {
        this.beans = beans;
    }

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable failure, NoSuchBeanDefinitionException cause) {
        if (cause.getBeanType() != ThreadPoolTaskExecutor.class
                || cause instanceof NoUniqueBeanDefinitionException
                || !(beans instanceof DefaultListableBeanFactory factory)
                || PoolRole.of(factory) == PoolRole.ABSENT) {
            return null;
        }
        return new FailureAnalysis(
                "A bean asks for a ThreadPoolTaskExecutor, but there is none, and the relaxed pool is a RelaxedTaskExecutor. "
                        + failure.getMessage(),
                "Inject AsyncTaskExecutor or RelaxedTaskExecutor instead"
                        + (PoolRole.of(factory) == PoolRole.DEFAULT ? ", or set relaxed.pool.enabled=false." : "."),
                cause);
    }

    @Override
    public int getOrder() {
        return 0;
    }
}
