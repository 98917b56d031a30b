package io.relaxedpools.spring.internal.settings;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;

/**
 * Everything under {@code relaxed}, checked.
 *
 * @param pool the application's executor, with Boot's counterparts filled in
 * @param executors the named executors that are enabled
 */
public record RelaxedSettings(
        SettingValues pool,
        Map<String, SettingValues> executors,
        Map<String, SettingValues> queues,
        SettingValues backoff) {
    public static final String APPLICATION_EXECUTOR =
            TaskExecutionAutoConfiguration.APPLICATION_TASK_EXECUTOR_BEAN_NAME;
    public static final String POOL = "relaxed.pool";
    public static final String EXECUTORS = "relaxed.executors";
    public static final String QUEUES = "relaxed.queues";

    private static final ConfigurationPropertyName BOOT = ConfigurationPropertyName.of("spring.task.execution");
    private static final Key<Integer> CORE_SIZE = Key.number("pool.core-size", 0, PoolKeys.MOST_WORKERS);
    private static final Key<Integer> MAX_SIZE = Key.number("pool.max-size", 1, Integer.MAX_VALUE);
    private static final Key<Integer> QUEUE_CAPACITY =
            Key.number("pool.queue-capacity", Integer.MIN_VALUE, Integer.MAX_VALUE);
    private static final Key<Duration> KEEP_ALIVE = Key.duration("pool.keep-alive");
    private static final Key<Boolean> CORE_TIMEOUT = Key.flag("pool.allow-core-thread-timeout");
    private static final Key<Duration> AWAIT_TERMINATION = Key.duration("shutdown.await-termination-period");

    /** @throws InvalidSettingException for an unknown key, a wrong value or a contradiction */
    public static RelaxedSettings read(Environment environment) {
        PropertyReader reader = new PropertyReader(environment);
        SettingValues own = reader.read(ConfigurationPropertyName.of(POOL), PoolKeys.OF_EXECUTOR);
        Map<String, SettingValues> executors = readNamed(reader, EXECUTORS, PoolKeys.OF_EXECUTOR);
        Map<String, SettingValues> queues = readNamed(reader, QUEUES, PoolKeys.OF_QUEUE);
        SettingValues backoff = reader.read(ConfigurationPropertyName.of(BackoffKeys.GROUP), BackoffKeys.ALL);
        reader.refuseUnknownKeys();

        SettingValues pool = isEnabled(own) ? withCounterparts(own, reader) : own;
        checkSizes(pool, label(own, PoolKeys.WORKERS, CORE_SIZE), label(own, PoolKeys.MAX_WORKERS, MAX_SIZE));
        executors.values().removeIf(values -> !isEnabled(values));
        executors.forEach((name, values) ->
                checkSizes(values, EXECUTORS + "." + name + ".workers", EXECUTORS + "." + name + ".max-workers"));
        return new RelaxedSettings(pool, executors, queues, backoff);
    }

    public static boolean isEnabled(SettingValues values) {
        return values.get(PoolKeys.ENABLED).orElse(true);
    }

    private static Map<String, SettingValues> readNamed(PropertyReader reader, String parent, List<Key<?>> keys) {
        Map<String, SettingValues> named = new LinkedHashMap<>();
        reader.groups(parent, keys).forEach((name, group) -> named.put(name, reader.read(group, keys)));
        return named;
    }

    /** Boot allows a few values that we have no use for; each becomes the one of ours that behaves the same. */
    private static SettingValues withCounterparts(SettingValues own, PropertyReader reader) {
        Optional<Integer> capacity = reader.read(BOOT, QUEUE_CAPACITY).map(size -> Math.max(0, size));
        // Without a queue, Boot starts a thread for every task that finds none idle, by default without limit.
        boolean handOff = own.get(PoolKeys.CAPACITY).isEmpty() && capacity.equals(Optional.of(0));
        Optional<Integer> max = reader.read(BOOT, MAX_SIZE)
                .or(() -> handOff ? Optional.of(Integer.MAX_VALUE) : Optional.empty())
                .map(size -> Math.min(size, PoolKeys.MOST_WORKERS));

        SettingValues values = fill(own, PoolKeys.CAPACITY, capacity);
        values = fill(values, PoolKeys.WORKERS, reader.read(BOOT, CORE_SIZE).map(size -> Math.max(1, size)));
        values = fill(values, PoolKeys.MAX_WORKERS, max);
        values = fill(values, PoolKeys.KEEP_ALIVE, reader.read(BOOT, KEEP_ALIVE));
        values = fill(values, PoolKeys.CORE_TIMEOUT, reader.read(BOOT, CORE_TIMEOUT));
        values = fill(values, PoolKeys.THREAD_NAME_PREFIX, reader.read(BOOT, PoolKeys.THREAD_NAME_PREFIX));
        return fill(values, PoolKeys.SHUTDOWN_TIMEOUT, reader.read(BOOT, AWAIT_TERMINATION));
    }

    private static <T> SettingValues fill(SettingValues values, Key<T> key, Optional<T> counterpart) {
        return values.get(key)
                .or(() -> counterpart)
                .map(value -> values.with(key, value))
                .orElse(values);
    }

    private static String label(SettingValues own, Key<?> key, Key<?> counterpart) {
        return own.get(key).isPresent() ? POOL + "." + key.name : BOOT + "." + counterpart.name;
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
