package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.RelaxedTaskExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;

/**
 * Makes the bean definitions of configured pools, and tells ours and Boot's from the application's. Ours hold only a
 * name and a method of {@link ConfiguredPools}, so that AOT processing can turn them into code and the settings are
 * still read at run time.
 */
final class PoolDefinitions {

    private PoolDefinitions() {}

    static RootBeanDefinition executor(String name) {
        return define(name, "executor", RelaxedTaskExecutor.class);
    }

    /** Defines an executor that is found only by those who ask for it, and that no condition on types counts. */
    static RootBeanDefinition optInExecutor(String name) {
        RootBeanDefinition executor = executor(name);
        executor.setDefaultCandidate(false);
        executor.setFallback(true);
        return executor;
    }

    static RootBeanDefinition define(String name, String factoryMethod, Class<?> type) {
        RootBeanDefinition definition = new RootBeanDefinition();
        definition.setTargetType(type);
        definition.setFactoryBeanName(ConfiguredPools.BEAN_NAME);
        definition.setUniqueFactoryMethodName(factoryMethod);
        definition.getConstructorArgumentValues().addIndexedArgumentValue(0, name);
        // Under lazy initialisation too, or a pool would have no meters until its first use.
        definition.setLazyInit(false);
        return definition;
    }

    static boolean isOurs(@Nullable BeanDefinition definition) {
        return definition != null && ConfiguredPools.BEAN_NAME.equals(definition.getFactoryBeanName());
    }

    static boolean isOptIn(@Nullable BeanDefinition definition) {
        return isOurs(definition) && definition instanceof AbstractBeanDefinition full && !full.isDefaultCandidate();
    }

    /** Returns whether this is Boot's default executor, its scheduler, or one of their builders. */
    static boolean isBoots(@Nullable BeanDefinition definition) {
        String source = definition == null ? null : definition.getFactoryBeanName();
        return source != null && source.startsWith(TaskExecutionAutoConfiguration.class.getPackageName() + ".");
    }

    /** Returns the definition that a name or an alias stands for, in this factory or the nearest ancestor. */
    static @Nullable BeanDefinition find(@Nullable BeanFactory beans, String name) {
        if (!(beans instanceof DefaultListableBeanFactory factory)) {
            return null;
        }
        String canonical = factory.canonicalName(name);
        if (factory.containsBeanDefinition(canonical)) {
            return factory.getBeanDefinition(canonical);
        }
        return factory.containsSingleton(canonical) ? null : find(factory.getParentBeanFactory(), canonical);
    }
}
