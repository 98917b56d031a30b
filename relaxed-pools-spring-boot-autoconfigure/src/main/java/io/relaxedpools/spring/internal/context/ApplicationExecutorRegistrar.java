package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import io.relaxedpools.spring.internal.settings.PoolNames;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.scheduling.annotation.AsyncConfigurer;

/**
 * Defines the pool of {@code relaxed.pool}, in its {@link PoolRole}. It runs after all configuration classes have been
 * read, so that it sees what Boot decided and changes no condition and no order. After AOT processing it runs again, on
 * its own result, and leaves that as it is.
 */
public final class ApplicationExecutorRegistrar implements BeanDefinitionRegistryPostProcessor, EnvironmentAware {
    static final String ALIAS = "taskExecutor";
    static final String CONFIGURER = "relaxedAsyncConfigurer";
    private static final String OPT_IN_SUPPORT = "relaxedOptInSupport";

    private Environment environment = new StandardEnvironment();

    @Override
    public void setEnvironment(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        if (!(registry instanceof DefaultListableBeanFactory beans) || beans.containsBeanDefinition(OPT_IN_SUPPORT)) {
            return;
        }
        if (PoolNames.read(environment).enabled()) {
            registerExecutor(beans);
        }
        // Defined last, so that it runs after Boot's post-processor that makes an alias.
        register(beans, OPT_IN_SUPPORT, OptInSupport.class);
    }

    private void registerExecutor(DefaultListableBeanFactory beans) {
        if (!beans.containsBean(APPLICATION_EXECUTOR)) {
            beans.registerBeanDefinition(APPLICATION_EXECUTOR, PoolDefinitions.optInExecutor(APPLICATION_EXECUTOR));
        } else if (!beans.containsBeanDefinition(APPLICATION_EXECUTOR)
                || !PoolDefinitions.isBoots(beans.getBeanDefinition(APPLICATION_EXECUTOR))) {
            return;
        } else {
            RootBeanDefinition executor = PoolDefinitions.executor(APPLICATION_EXECUTOR);
            executor.setPrimary(beans.getBeanDefinition(APPLICATION_EXECUTOR).isPrimary());
            beans.removeBeanDefinition(APPLICATION_EXECUTOR);
            beans.registerBeanDefinition(APPLICATION_EXECUTOR, executor);
        }
        // Beside an executor of the application's, the alias would draw a @Resource field of that name away from it.
        if (!beans.containsBean(ALIAS) && PoolRole.of(beans) != PoolRole.OPT_IN) {
            beans.registerAlias(APPLICATION_EXECUTOR, ALIAS);
        }
        if (BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, AsyncConfigurer.class, true, false).length
                == 0) {
            register(beans, CONFIGURER, DefaultAsyncConfigurer.class)
                    .setAutowireMode(AbstractBeanDefinition.AUTOWIRE_CONSTRUCTOR);
        }
    }

    private static RootBeanDefinition register(BeanDefinitionRegistry registry, String name, Class<?> type) {
        RootBeanDefinition definition = new RootBeanDefinition(type);
        definition.setRole(BeanDefinition.ROLE_INFRASTRUCTURE);
        registry.registerBeanDefinition(name, definition);
        return definition;
    }
}
