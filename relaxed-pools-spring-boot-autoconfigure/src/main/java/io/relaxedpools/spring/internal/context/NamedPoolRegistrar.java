package io.relaxedpools.spring.internal.context;

import io.relaxedpools.RelaxedPool;
import io.relaxedpools.spring.internal.settings.InvalidSettingException;
import io.relaxedpools.spring.internal.settings.PoolNames;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;

/** Defines a bean for each executor and queue that the settings name. */
public final class NamedPoolRegistrar implements ImportBeanDefinitionRegistrar {
    private final Environment environment;

    NamedPoolRegistrar(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void registerBeanDefinitions(AnnotationMetadata metadata, BeanDefinitionRegistry registry) {
        PoolNames names = PoolNames.read(environment);
        for (String name : names.executors()) {
            register(registry, RelaxedSettings.EXECUTORS, name, PoolDefinitions.optInExecutor(name));
        }
        for (String name : names.queues()) {
            RootBeanDefinition queue = PoolDefinitions.define(name, "queue", RelaxedPool.class);
            // Spring matches a collection of unknown items only by name, which may then be the parameter's own.
            queue.setFallback(true);
            register(registry, RelaxedSettings.QUEUES, name, queue);
        }
    }

    private static void register(BeanDefinitionRegistry registry, String parent, String name, RootBeanDefinition bean) {
        String key = parent + "." + name;
        if (name.equals(RelaxedSettings.APPLICATION_EXECUTOR)) {
            throw new InvalidSettingException(
                    key + " takes the name of the application's executor.",
                    "Configure that under " + RelaxedSettings.POOL + ", or choose another name.");
        }
        if (registry.isBeanNameInUse(name)) {
            throw new InvalidSettingException(
                    key + " needs the bean name '" + name + "', which another bean, executor or queue has.",
                    "Rename one of the two.");
        }
        registry.registerBeanDefinition(name, bean);
    }
}
