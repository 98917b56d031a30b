package io.relaxedpools.spring;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskSchedulingAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/**
 * Makes a {@link RelaxedTaskExecutor} the application's executor, and creates the executors, queues and {@link
 * ContentionPolicy} that the settings under {@code relaxed} describe. An application's own {@link ContentionPolicy} or
 * {@link ContentionProfile} bean takes the place of the configured one.
 *
 * <p>The class is public only so that it can be excluded, or ordered against.
 */
@AutoConfiguration(after = TaskExecutionAutoConfiguration.class, before = TaskSchedulingAutoConfiguration.class)
@Import({PoolRegistrar.class, Monitoring.class})
@ImportRuntimeHints(NativeImageHints.class)
public final class RelaxedPoolsAutoConfiguration {

    RelaxedPoolsAutoConfiguration() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static AsyncSupport relaxedAsyncSupport(BeanFactory beans) {
        return new AsyncSupport(beans);
    }

    @Bean
    RelaxedSettings relaxedSettings(Environment environment) {
        return RelaxedSettings.read(environment);
    }

    @Bean
    @ConditionalOnMissingBean
    ContentionProfile relaxedContentionProfile(RelaxedSettings settings) {
        return BackoffKeys.profile(settings.backoff());
    }

    @Bean
    @Lazy(false)
    @ConditionalOnMissingBean
    ContentionPolicy relaxedContentionPolicy(RelaxedSettings settings, ContentionProfile profile) {
        return BackoffKeys.policy(settings.backoff(), profile);
    }

    @Bean
    Pools relaxedPoolRegistry() {
        return new Pools();
    }

    @Bean
    ContextDrain relaxedDrain(Pools pools, ApplicationContext context) {
        return new ContextDrain(pools, context, RelaxedTaskExecutor.PHASE);
    }

    @Bean
    ContextDrain relaxedLastDrain(Pools pools, ApplicationContext context) {
        return new ContextDrain(pools, context, Integer.MIN_VALUE);
    }

    @Bean
    RelaxedPoolBuilder relaxedPoolBuilder(Pools pools, ContentionPolicy policy, ApplicationContext context) {
        RelaxedPoolBuilder.Shared shared = new RelaxedPoolBuilder.Shared(
                pools,
                policy,
                () -> context.getBeanProvider(RelaxedPoolCustomizer.class)
                        .orderedStream()
                        .toList(),
                context.getClassLoader());
        return new RelaxedPoolBuilder(shared, Values.NONE, () -> Decorators.of(context));
    }

    @Bean(ConfiguredPools.BEAN_NAME)
    ConfiguredPools relaxedConfiguredPools(
            RelaxedSettings settings,
            @Qualifier("relaxedPoolBuilder") RelaxedPoolBuilder builder,
            ApplicationContext context) {
        return new ConfiguredPools(settings, builder, context);
    }
}
