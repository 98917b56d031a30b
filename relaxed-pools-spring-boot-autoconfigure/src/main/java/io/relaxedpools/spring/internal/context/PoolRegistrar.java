package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import io.relaxedpools.RelaxedPool;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import io.relaxedpools.spring.internal.settings.InvalidSettingException;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.scheduling.annotation.AsyncConfigurer;

/**
 * Defines a bean for each configured executor and queue. The definitions hold only a name and a method of {@link
 * ConfiguredPools}, so that AOT processing can turn them into code and the settings are still read at run time.
 */
public final class PoolRegistrar implements ImportBeanDefinitionRegistrar {
    private static final Log LOG = LogFactory.getLog(RelaxedTaskExecutor.class);
    private static final String ALIAS = "taskExecutor";

    private final Environment environment;
    private final ListableBeanFactory beans;

    PoolRegistrar(Environment environment, BeanFactory beans) {
        this.environment = environment;
        this.beans = (ListableBeanFactory) beans;
    }

    static boolean ownsApplicationExecutor(BeanFactory beans) {
        return beans.containsBean(APPLICATION_EXECUTOR)
                && beans.isTypeMatch(APPLICATION_EXECUTOR, RelaxedTaskExecutor.class);
    }

    @Override
    public void registerBeanDefinitions(AnnotationMetadata metadata, BeanDefinitionRegistry registry) {
        RelaxedSettings settings = RelaxedSettings.read(environment);
        for (String name : settings.executors().keySet()) {
            RootBeanDefinition executor = define(name, "executor", RelaxedTaskExecutor.class);
            // Found only by name, so that Boot's defaults do not back off and injection by type finds what it did.
            executor.setDefaultCandidate(false);
            registerNamed(registry, RelaxedSettings.EXECUTORS, name, executor);
        }
        for (String name : settings.queues().keySet()) {
            RootBeanDefinition queue = define(name, "queue", RelaxedPool.class);
            // Spring matches a collection of unknown items only by name, which may then be the parameter's own.
            queue.setFallback(true);
            registerNamed(registry, RelaxedSettings.QUEUES, name, queue);
        }
        if (RelaxedSettings.isEnabled(settings.pool())) {
            registerApplicationExecutor(registry);
        }
    }

    private static void registerNamed(
            BeanDefinitionRegistry registry, String parent, String name, RootBeanDefinition bean) {
        String key = parent + "." + name;
        if (name.equals(APPLICATION_EXECUTOR)) {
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

    private void registerApplicationExecutor(BeanDefinitionRegistry registry) {
        RootBeanDefinition executor = define(APPLICATION_EXECUTOR, "executor", RelaxedTaskExecutor.class);
        if (isBoots(registry)) {
            registry.removeBeanDefinition(APPLICATION_EXECUTOR);
        } else if (registry.isBeanNameInUse(APPLICATION_EXECUTOR)) {
            LOG.warn("The application defines its own '" + APPLICATION_EXECUTOR + "' bean, which stays: "
                    + RelaxedSettings.POOL + " has no effect. Remove the bean, or set relaxed.pool.enabled=false");
            return;
        } else {
            // Boot backed off for an executor of the application's, and injection by type must go on finding that.
            executor.setFallback(true);
        }
        registry.registerBeanDefinition(APPLICATION_EXECUTOR, executor);
        if (!beans.containsBean(ALIAS)) {
            registry.registerAlias(APPLICATION_EXECUTOR, ALIAS);
        }
        if (BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, AsyncConfigurer.class, true, false).length
                == 0) {
            RootBeanDefinition configurer = new RootBeanDefinition(AsyncSupport.Configurer.class);
            configurer.setAutowireMode(AbstractBeanDefinition.AUTOWIRE_CONSTRUCTOR);
            registry.registerBeanDefinition("relaxedAsyncConfigurer", configurer);
        }
    }

    private static boolean isBoots(BeanDefinitionRegistry registry) {
        if (!registry.containsBeanDefinition(APPLICATION_EXECUTOR)) {
            return false;
        }
        String source = registry.getBeanDefinition(APPLICATION_EXECUTOR).getFactoryBeanName();
        return source != null && source.startsWith(TaskExecutionAutoConfiguration.class.getPackageName() + ".");
    }

    private static RootBeanDefinition define(String name, String factoryMethod, Class<?> type) {
        RootBeanDefinition definition = new RootBeanDefinition();
        definition.setTargetType(type);
        definition.setFactoryBeanName(ConfiguredPools.BEAN_NAME);
        definition.setUniqueFactoryMethodName(factoryMethod);
        definition.getConstructorArgumentValues().addIndexedArgumentValue(0, name);
        // Under lazy initialisation too, or a pool would have no meters until its first use.
        definition.setLazyInit(false);
        return definition;
    }
}
