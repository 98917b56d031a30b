package io.relaxedpools.spring;

import static io.relaxedpools.spring.RelaxedSettings.APPLICATION_EXECUTOR;

import io.relaxedpools.RelaxedPool;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.context.ApplicationContext;

/** Builds the executors and queues that the settings describe, and logs what was chosen. */
final class ConfiguredPools {
    static final String BEAN_NAME = "relaxedConfiguredPools";

    private static final Log LOG = LogFactory.getLog(RelaxedTaskExecutor.class);

    private final RelaxedSettings settings;
    private final RelaxedPoolBuilder builder;
    private final ApplicationContext context;

    ConfiguredPools(RelaxedSettings settings, RelaxedPoolBuilder builder, ApplicationContext context) {
        this.settings = settings;
        this.builder = builder;
        this.context = context;
    }

    RelaxedTaskExecutor executor(String name) {
        boolean application = name.equals(APPLICATION_EXECUTOR);
        Values values = application ? settings.pool() : settings.executors().getOrDefault(name, Values.NONE);
        RelaxedTaskExecutor executor = builder.with(values).buildExecutor(name);
        LOG.info("Executor '" + name + "' runs on " + Report.summary(executor));
        if (application) {
            explainWhatNoLongerApplies();
        }
        return executor;
    }

    <E> RelaxedPool<E> queue(String name) {
        return builder.with(settings.queues().getOrDefault(name, Values.NONE)).buildQueue(name);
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
