package io.relaxedpools.spring.internal.settings;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;

/**
 * Everything under {@code relaxed}, and what applies of Boot's settings, checked.
 *
 * @param own what {@code relaxed.pool} says
 * @param boot the values of {@link BootKeys}
 * @param defaults what every executor starts from
 * @param executors the named executors that are enabled
 */
public record RelaxedSettings(
        SettingValues own,
        SettingValues boot,
        SettingValues defaults,
        Map<String, SettingValues> executors,
        Map<String, SettingValues> queues,
        SettingValues backoff)
        implements AopInfrastructureBean {
    public static final String APPLICATION_EXECUTOR =
            TaskExecutionAutoConfiguration.APPLICATION_TASK_EXECUTOR_BEAN_NAME;
    public static final String POOL = "relaxed.pool";
    public static final String EXECUTORS = "relaxed.executors";
    public static final String QUEUES = "relaxed.queues";

    /** Throws {@link InvalidSettingException} for an unknown key, a wrong value or a contradiction. */
    public static RelaxedSettings read(Environment environment) {
        PropertyReader reader = new PropertyReader(environment);
        SettingValues own = reader.read(ConfigurationPropertyName.of(POOL), PoolKeys.OF_EXECUTOR);
        Map<String, SettingValues> executors = readNamed(reader, EXECUTORS, PoolKeys.OF_EXECUTOR);
        Map<String, SettingValues> queues = readNamed(reader, QUEUES, PoolKeys.OF_QUEUE);
        SettingValues backoff = reader.read(ConfigurationPropertyName.of(BackoffKeys.GROUP), BackoffKeys.ALL);
        executors.values().removeIf(values -> !isEnabled(values));
        // Switched off, we leave the rest of the prefix to the application.
        reader.refuseUnknownKeys(isEnabled(own) || !executors.isEmpty() || !queues.isEmpty());

        SettingValues boot = isEnabled(own)
                ? reader.read(ConfigurationPropertyName.of(BootKeys.GROUP), BootKeys.ALL)
                : SettingValues.NONE;
        SettingValues defaults = SettingValues.NONE.orElse(
                PoolKeys.SHUTDOWN_TIMEOUT,
                reader.read(ConfigurationPropertyName.of(BootKeys.LIFECYCLE_GROUP), BootKeys.PHASE_TIMEOUT)
                        .map(BootKeys::atLeastZero));
        executors.forEach((name, values) ->
                checkSizes(values, EXECUTORS + "." + name + ".workers", EXECUTORS + "." + name + ".max-workers"));
        return new RelaxedSettings(own, boot, defaults, executors, queues, backoff);
    }

    public boolean isEnabled() {
        return isEnabled(own);
    }

    /**
     * Returns the settings of the application's executor, with Boot's counterparts filled in.
     *
     * @param customized what the application's code sets on Boot's executor, which overrides Boot's settings
     */
    public SettingValues pool(SettingValues customized) {
        SettingValues pool = BootKeys.fill(own, boot.with(customized));
        checkSizes(
                pool,
                label(PoolKeys.WORKERS, BootKeys.CORE_SIZE, customized),
                label(PoolKeys.MAX_WORKERS, BootKeys.MAX_SIZE, customized));
        return pool;
    }

    private static boolean isEnabled(SettingValues values) {
        return values.get(PoolKeys.ENABLED).orElse(true);
    }

    private static Map<String, SettingValues> readNamed(PropertyReader reader, String parent, List<Key<?>> keys) {
        Map<String, SettingValues> named = new LinkedHashMap<>();
        reader.groups(parent, keys).forEach((name, group) -> named.put(name, reader.read(group, keys)));
        return named;
    }

    private String label(Key<?> key, Key<?> counterpart, SettingValues customized) {
        if (own.get(key).isPresent()) {
            return POOL + "." + key.name;
        }
        return customized.get(counterpart).isPresent()
                ? "the " + counterpart.name + " that a bean sets on Boot's executor"
                : BootKeys.GROUP + "." + counterpart.name;
    }

    private static void checkSizes(SettingValues values, String workersKey, String maxKey) {
        int workers = values.get(PoolKeys.WORKERS).orElse(1);
        int max = values.get(PoolKeys.MAX_WORKERS).orElse(workers);
        if (max < workers) {
            throw new InvalidSettingException(
                    maxKey + " is " + max + ", which is less than " + workersKey + " (" + workers + ").",
                    "Raise " + maxKey + " to at least " + workers + ", or lower " + workersKey + ".");
        }
    }
}
