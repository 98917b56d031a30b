package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.lang.reflect.Field;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AutowireCandidateResolver;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.MethodParameter;

/**
 * Decides where the application's pool is injected when it is not Boot's default: never into Boot, and elsewhere where
 * it is asked for by name or by class, or where an executor is required and, being a fallback, it is the only one.
 * Everything else is left to the resolver that the context had.
 *
 * <p>Code that searches the context itself is out of reach: {@code getBeansOfType} lists the pool, and {@code getBean}
 * by type returns it if that context has no other match, even where a parent has one.
 */
final class OptInResolver implements AutowireCandidateResolver, BeanFactoryAware {
    private final AutowireCandidateResolver delegate;
    private BeanFactory beans;

    OptInResolver(AutowireCandidateResolver delegate, BeanFactory beans) {
        this.delegate = delegate;
        this.beans = beans;
    }

    @Override
    public void setBeanFactory(BeanFactory beans) {
        this.beans = beans;
        if (delegate instanceof BeanFactoryAware aware) {
            aware.setBeanFactory(beans);
        }
    }

    @Override
    public boolean isAutowireCandidate(BeanDefinitionHolder bean, DependencyDescriptor point) {
        String name = bean.getBeanName();
        if (!name.equals(APPLICATION_EXECUTOR)
                || !PoolDefinitions.isOptIn(bean.getBeanDefinition())
                || !(bean.getBeanDefinition() instanceof RootBeanDefinition definition)) {
            return delegate.isAutowireCandidate(bean, point);
        }
        if (point.getMember().getDeclaringClass().getName().startsWith("org.springframework.boot.")) {
            return false;
        }
        if (point.getDependencyType() != RelaxedTaskExecutor.class && !requiresOneExecutor(point)) {
            return delegate.isAutowireCandidate(bean, point);
        }
        RootBeanDefinition visible = definition.cloneBeanDefinition();
        visible.setDefaultCandidate(true);
        String[] aliases = {APPLICATION_EXECUTOR, ApplicationExecutorRegistrar.ALIAS};
        return delegate.isAutowireCandidate(new BeanDefinitionHolder(visible, name, aliases), point);
    }

    /** False for a collection, an {@code Optional} or a provider, which can do without. */
    private boolean requiresOneExecutor(DependencyDescriptor point) {
        Field field = point.getField();
        MethodParameter parameter = point.getMethodParameter();
        Class<?> declared = parameter != null ? parameter.getParameterType() : field != null ? field.getType() : null;
        return declared != null && Executor.class.isAssignableFrom(declared) && delegate.isRequired(point);
    }

    @Override
    public @Nullable Object getSuggestedValue(DependencyDescriptor point) {
        return BootsView.isNeededAt(point) && beans instanceof ListableBeanFactory listable
                ? BootsView.of(listable)
                : delegate.getSuggestedValue(point);
    }

    @Override
    public boolean isRequired(DependencyDescriptor point) {
        return delegate.isRequired(point);
    }

    @Override
    public boolean hasQualifier(DependencyDescriptor point) {
        return delegate.hasQualifier(point);
    }

    @Override
    public @Nullable String getSuggestedName(DependencyDescriptor point) {
        return delegate.getSuggestedName(point);
    }

    @Override
    public @Nullable Object getLazyResolutionProxyIfNecessary(DependencyDescriptor point, @Nullable String beanName) {
        return delegate.getLazyResolutionProxyIfNecessary(point, beanName);
    }

    @Override
    public @Nullable Class<?> getLazyResolutionProxyClass(DependencyDescriptor point, @Nullable String beanName) {
        return delegate.getLazyResolutionProxyClass(point, beanName);
    }

    @Override
    public AutowireCandidateResolver cloneIfNecessary() {
        return new OptInResolver(delegate.cloneIfNecessary(), beans);
    }
}
