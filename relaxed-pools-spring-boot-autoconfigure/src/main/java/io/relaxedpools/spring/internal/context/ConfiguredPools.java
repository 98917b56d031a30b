package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;
import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.RelaxedPool;
import io.relaxedpools.spring.RelaxedPoolBuilder;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.settings.VirtualThreads;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.Objects;
import java.util.function.Function;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.core.task.TaskDecorator;

/** Builds the executors and queues that the settings describe. */
public final class ConfiguredPools implements AopInfrastructureBean {
    public static final String BEAN_NAME = "relaxedConfiguredPools";

    private final RelaxedSettings settings;
    private final Function<SettingValues, RelaxedPoolBuilder> builders;
    private final PoolRegistry pools;
    private final DefaultListableBeanFactory beans;
    private final Environment environment;

    public ConfiguredPools(
            RelaxedSettings settings,
            Function<SettingValues, RelaxedPoolBuilder> builders,
            PoolRegistry pools,
            DefaultListableBeanFactory beans,
            Environment environment) {
        this.settings = settings;
        this.builders = builders;
        this.pools = pools;
        this.beans = beans;
        this.environment = environment;
    }

    public RelaxedTaskExecutor executor(String name) {
        if (name.equals(APPLICATION_EXECUTOR)) {
            return applicationExecutor();
        }
        RelaxedTaskExecutor executor = builders.apply(settings.executors().getOrDefault(name, SettingValues.NONE))
                .buildExecutor(name);
        LOG.info("Executor '" + name + "' runs on "
                + PoolReport.summary(Objects.requireNonNull(pools.findExecutor(name))));
        return executor;
    }

    public <E> RelaxedPool<E> queue(String name) {
        return builders.apply(settings.queues().getOrDefault(name, SettingValues.NONE))
                .buildQueue(name);
    }

    /** {@link StartupReport} logs this one, once it is known what uses it. */
    private RelaxedTaskExecutor applicationExecutor() {
        BootCustomization customization = BootCustomization.of(beans, VirtualThreads.areEnabled(environment));
        if (!customization.sources().isEmpty()) {
            LOG.warn("The beans " + customization.sources() + " do not apply in full to '" + APPLICATION_EXECUTOR
                    + "'. It takes over the decorator that they set on Boot's executor, and a thread pool's sizes, "
                    + "times, name prefix and CallerRunsPolicy. For the rest use a RelaxedPoolCustomizer");
        }
        RelaxedPoolBuilder builder = builders.apply(settings.pool(customization.values()));
        TaskDecorator decorator = customization.decorator();
        return (decorator == null ? builder : builder.taskDecorator(decorator)).buildExecutor(APPLICATION_EXECUTOR);
    }
}
