package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;
import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.RelaxedPool;
import io.relaxedpools.spring.RelaxedPoolBuilder;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.task.TaskDecorator;

/** Builds the executors and queues that the settings describe. */
public final class ConfiguredPools implements SmartInitializingSingleton, AopInfrastructureBean {
    public static final String BEAN_NAME = "relaxedConfiguredPools";

    private final RelaxedSettings settings;
    private final Function<SettingValues, RelaxedPoolBuilder> builders;
    private final PoolRegistry pools;
    private final DefaultListableBeanFactory beans;
    private final SettingsRefresh refresh;
    private volatile List<String> wrappers = List.of();

    public ConfiguredPools(
            RelaxedSettings settings,
            Function<SettingValues, RelaxedPoolBuilder> builders,
            PoolRegistry pools,
            DefaultListableBeanFactory beans,
            SettingsRefresh refresh) {
        this.settings = settings;
        this.builders = builders;
        this.pools = pools;
        this.beans = beans;
        this.refresh = refresh;
    }

    public RelaxedTaskExecutor executor(String name) {
        if (name.equals(APPLICATION_EXECUTOR)) {
            return applicationExecutor();
        }
        SettingValues values = settings.executors().getOrDefault(name, SettingValues.NONE);
        RelaxedTaskExecutor executor = builders.apply(values).buildExecutor(name);
        refresh.follow(
                managed(name),
                values,
                next -> next.disabled().contains(name)
                        ? Optional.empty()
                        : Optional.of(next.executors().getOrDefault(name, SettingValues.NONE)));
        LOG.info("Executor '" + name + "' runs on " + PoolReport.summary(managed(name)));
        return executor;
    }

    public <E> RelaxedPool<E> queue(String name) {
        return builders.apply(settings.queues().getOrDefault(name, SettingValues.NONE))
                .buildQueue(name);
    }

    /** {@link StartupReport} logs this one, once it is known what uses it. */
    private RelaxedTaskExecutor applicationExecutor() {
        BootCustomization customization = BootCustomization.of(beans, settings.virtualThreads());
        if (!customization.partialSources().isEmpty()) {
            LOG.warn("The beans " + customization.partialSources() + " do not apply in full to '" + APPLICATION_EXECUTOR
                    + "'. It takes over the decorator that they set on Boot's executor, and a thread pool's sizes, "
                    + "times, name prefix and CallerRunsPolicy. For the rest use a RelaxedPoolCustomizer");
        }
        SettingValues customized = customization.values();
        List<String> ignored = settings.ignoredBootKeys(customized);
        if (!ignored.isEmpty()) {
            LOG.info("With spring.threads.virtual.enabled, " + ignored + " do not apply, as on Boot's executor. Size '"
                    + APPLICATION_EXECUTOR + "' under " + RelaxedSettings.POOL);
        }
        wrappers = customization.wrappers();
        SettingValues values = settings.pool(customized);
        settings.moreThreadsThanBoot(customized).ifPresent(LOG::warn);
        RelaxedPoolBuilder builder = builders.apply(values);
        TaskDecorator decorator = customization.decorator();
        RelaxedTaskExecutor executor =
                (decorator == null ? builder : builder.taskDecorator(decorator)).buildExecutor(APPLICATION_EXECUTOR);
        refresh.follow(
                managed(APPLICATION_EXECUTOR),
                values,
                next -> next.isEnabled() ? Optional.of(next.poolSince(settings, customized)) : Optional.empty());
        return executor;
    }

    /** A post-processor that wraps any executor has wrapped ours too. One that asks for Boot's class has not. */
    @Override
    public void afterSingletonsInstantiated() {
        Object bean = beans.getSingleton(APPLICATION_EXECUTOR);
        if (!wrappers.isEmpty() && bean != null && bean.getClass() == RelaxedTaskExecutor.class) {
            LOG.warn("The post-processors " + wrappers + " would wrap Boot's executor, but do not wrap '"
                    + APPLICATION_EXECUTOR + "', which is a RelaxedTaskExecutor. Use a TaskDecorator bean");
        }
    }

    private ManagedExecutor managed(String name) {
        return Objects.requireNonNull(pools.findExecutor(name));
    }
}
