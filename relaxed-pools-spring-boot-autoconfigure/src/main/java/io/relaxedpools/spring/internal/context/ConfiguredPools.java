package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import io.relaxedpools.RelaxedPool;
import io.relaxedpools.spring.RelaxedPoolBuilder;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.context.ApplicationContext;

/** Builds the executors and queues that the settings describe, and logs what was chosen. */
public final class ConfiguredPools {
    public static final String BEAN_NAME = "relaxedConfiguredPools";

    private static final Log LOG = LogFactory.getLog(RelaxedTaskExecutor.class);

    private final RelaxedSettings settings;
    private final Function<SettingValues, RelaxedPoolBuilder> builder;
    private final PoolRegistry pools;
    private final ApplicationContext context;

    public ConfiguredPools(
            RelaxedSettings settings,
            Function<SettingValues, RelaxedPoolBuilder> builder,
            PoolRegistry pools,
            ApplicationContext context) {
        this.settings = settings;
        this.builder = builder;
        this.pools = pools;
        this.context = context;
    }

    RelaxedTaskExecutor executor(String name) {
        boolean application = name.equals(APPLICATION_EXECUTOR);
        SettingValues values =
                application ? settings.pool() : settings.executors().getOrDefault(name, SettingValues.NONE);
        RelaxedTaskExecutor executor = builder.apply(values).buildExecutor(name);
        LOG.info("Executor '" + name + "' runs on "
                + PoolReport.summary(Objects.requireNonNull(pools.findExecutor(name))));
        if (application) {
            explainWhatNoLongerApplies();
        }
        return executor;
    }

    <E> RelaxedPool<E> queue(String name) {
        return builder.apply(settings.queues().getOrDefault(name, SettingValues.NONE))
                .buildQueue(name);
    }

    private void explainWhatNoLongerApplies() {
        if (context.getEnvironment().getProperty("spring.threads.virtual.enabled", Boolean.class, false)) {
            LOG.info("spring.threads.virtual.enabled is set, but the relaxed pool still runs @Async work, on its own "
                    + "platform threads. Set relaxed.pool.enabled=false to run it on virtual threads");
        }
        String[] customizers = context.getBeanNamesForType(ThreadPoolTaskExecutorCustomizer.class, true, false);
        if (customizers.length > 0) {
            LOG.warn("The ThreadPoolTaskExecutorCustomizer beans " + List.of(customizers) + " do not apply to '"
                    + APPLICATION_EXECUTOR + "'. Use a RelaxedPoolCustomizer");
        }
    }
}
