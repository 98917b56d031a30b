package io.relaxedpools.spring;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.spring.internal.context.ApplicationExecutorRegistrar;
import io.relaxedpools.spring.internal.context.AsyncSupport;
import io.relaxedpools.spring.internal.context.ConfiguredPools;
import io.relaxedpools.spring.internal.context.ContextDrain;
import io.relaxedpools.spring.internal.context.FailedStartUp;
import io.relaxedpools.spring.internal.context.NamedPoolRegistrar;
import io.relaxedpools.spring.internal.context.NativeImageHints;
import io.relaxedpools.spring.internal.context.SettingsRefresh;
import io.relaxedpools.spring.internal.context.StartupReport;
import io.relaxedpools.spring.internal.context.TaskDecorators;
import io.relaxedpools.spring.internal.method.DatabaseSupport;
import io.relaxedpools.spring.internal.method.MethodSupport;
import io.relaxedpools.spring.internal.method.StopSupport;
import io.relaxedpools.spring.internal.monitoring.MonitoringConfiguration;
import io.relaxedpools.spring.internal.settings.BackoffKeys;
import io.relaxedpools.spring.internal.settings.GroupSettings;
import io.relaxedpools.spring.internal.settings.PoolNames;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import io.relaxedpools.spring.internal.task.Databases;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.function.Supplier;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/**
 * Puts a {@link RelaxedTaskExecutor} in the place of Boot's default executor, and creates the executors, queues and {@link
 * ContentionPolicy} that the settings under {@code relaxed} describe. An application's own {@link ContentionPolicy} or
 * {@link ContentionProfile} bean takes the place of the configured one.
 *
 * <p>The class is public only so that it can be excluded, or ordered against.
 */
@AutoConfiguration
@Import({NamedPoolRegistrar.class, MonitoringConfiguration.class})
@ImportRuntimeHints(NativeImageHints.class)
public final class RelaxedPoolsAutoConfiguration {

    RelaxedPoolsAutoConfiguration() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static ApplicationExecutorRegistrar relaxedExecutorRegistrar() {
        return new ApplicationExecutorRegistrar();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static AsyncSupport relaxedAsyncSupport(DefaultListableBeanFactory beans, Environment environment) {
        return new AsyncSupport(beans, environment);
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static MethodSupport relaxedMethodSupport(DefaultListableBeanFactory beans, Environment environment) {
        return new MethodSupport(
                beans,
                RelaxedTaskExecutor::managedOf,
                PoolNames.read(environment).enabled(),
                groupsIn(environment));
    }

    /** Not before they are needed: AOT processing makes post-processors too, when values may still be placeholders. */
    private static Supplier<GroupSettings> groupsIn(Environment environment) {
        return SingletonSupplier.of(() -> GroupSettings.read(environment))::obtain;
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static StopSupport relaxedStopSupport(Environment environment) {
        return new StopSupport(groupsIn(environment));
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Databases relaxedDatabases() {
        return new Databases();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static DatabaseSupport relaxedDatabaseSupport(Databases databases) {
        return new DatabaseSupport(databases);
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static FailedStartUp relaxedFailedStartUp(ConfigurableApplicationContext context) {
        return new FailedStartUp(context, RelaxedTaskExecutor::managedOf);
    }

    @Bean
    StartupReport relaxedStartupReport(
            DefaultListableBeanFactory beans, RelaxedSettings settings, PoolRegistry pools, AsyncSupport async) {
        return new StartupReport(beans, settings, pools, async);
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
    PoolRegistry relaxedPoolRegistry(RelaxedSettings settings, Databases databases) {
        return new PoolRegistry(settings.isEnabled(), settings.taskMeters(), settings.groups(), databases);
    }

    @Bean
    ContextDrain relaxedDrain(PoolRegistry pools, ApplicationContext context) {
        return new ContextDrain(pools, context, ContextDrain.Step.START);
    }

    @Bean
    ContextDrain relaxedFinishingDrain(PoolRegistry pools, ApplicationContext context) {
        return new ContextDrain(pools, context, ContextDrain.Step.FINISH);
    }

    @Bean
    ContextDrain relaxedLastDrain(PoolRegistry pools, ApplicationContext context) {
        return new ContextDrain(pools, context, ContextDrain.Step.LAST);
    }

    @Bean
    RelaxedPoolBuilder relaxedPoolBuilder(
            RelaxedSettings settings, PoolRegistry pools, ContentionPolicy policy, ApplicationContext context) {
        RelaxedPoolBuilder.Shared shared = new RelaxedPoolBuilder.Shared(
                pools,
                policy,
                () -> context.getBeanProvider(RelaxedPoolCustomizer.class)
                        .orderedStream()
                        .toList(),
                context.getClassLoader(),
                settings.virtualThreads());
        return new RelaxedPoolBuilder(shared, settings.defaults(), () -> TaskDecorators.of(context));
    }

    @Bean
    SettingsRefresh relaxedSettingsRefresh(Environment environment, PoolRegistry pools) {
        return new SettingsRefresh(environment, pools);
    }

    @Bean(ConfiguredPools.BEAN_NAME)
    ConfiguredPools relaxedConfiguredPools(
            RelaxedSettings settings,
            @Qualifier("relaxedPoolBuilder") RelaxedPoolBuilder builder,
            PoolRegistry pools,
            DefaultListableBeanFactory beans,
            SettingsRefresh refresh) {
        return new ConfiguredPools(settings, builder::with, pools, beans, refresh);
    }
}
