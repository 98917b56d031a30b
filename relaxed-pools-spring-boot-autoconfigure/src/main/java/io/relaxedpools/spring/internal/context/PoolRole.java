package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/** What the pool of {@code relaxed.pool} is to an application. It follows from the bean definitions alone. */
enum PoolRole {
    /** It has taken the place of Boot's default executor. */
    DEFAULT,
    /** Boot has no default executor, as a rule because the application has its own. Ours serves those who ask for it. */
    OPT_IN,
    /** There is none: it is disabled, or another bean has its name. */
    ABSENT;

    static PoolRole of(DefaultListableBeanFactory beans) {
        BeanDefinition definition = beans.containsBeanDefinition(APPLICATION_EXECUTOR)
                ? beans.getBeanDefinition(APPLICATION_EXECUTOR)
                : null;
        if (!PoolDefinitions.isOurs(definition)) {
            return ABSENT;
        }
        return PoolDefinitions.isOptIn(definition) ? OPT_IN : DEFAULT;
    }
}
