package io.relaxedpools.spring.internal.context;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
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
                || beans == null
                || !PoolRegistrar.ownsApplicationExecutor(beans)) {
            return null;
        }
        return new FailureAnalysis(
                "A bean asks for a ThreadPoolTaskExecutor, but the application's executor is a RelaxedTaskExecutor. "
                        + failure.getMessage(),
                "Inject AsyncTaskExecutor or RelaxedTaskExecutor instead, or set relaxed.pool.enabled=false.",
                cause);
    }

    @Override
    public int getOrder() {
        return 0;
    }
}
