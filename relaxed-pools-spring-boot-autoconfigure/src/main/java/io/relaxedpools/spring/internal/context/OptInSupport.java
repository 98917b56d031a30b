package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import java.util.Arrays;
import java.util.concurrent.Executor;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Keeps Boot from using an executor of ours that is not its default. Spring's flags hide such a bean from injection by
 * type, but Boot also takes whatever is named {@code applicationTaskExecutor}, and counts beans without injecting them.
 */
public final class OptInSupport implements BeanFactoryPostProcessor {

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory factory) {
        if (!(factory instanceof DefaultListableBeanFactory beans)
                || PoolRole.of(beans) == PoolRole.DEFAULT
                || Arrays.stream(
                                BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, Executor.class, true, false))
                        .noneMatch(name -> PoolDefinitions.isOptIn(PoolDefinitions.find(beans, name)))) {
            return;
        }
        String bootstrap = ConfigurableApplicationContext.BOOTSTRAP_EXECUTOR_BEAN_NAME;
        if (beans.isAlias(bootstrap)
                && beans.canonicalName(bootstrap).equals(RelaxedSettings.APPLICATION_EXECUTOR)
                && PoolDefinitions.isOptIn(PoolDefinitions.find(beans, bootstrap))) {
            beans.removeAlias(bootstrap);
        }
        beans.setAutowireCandidateResolver(new OptInResolver(beans.getAutowireCandidateResolver(), beans));
    }
}
