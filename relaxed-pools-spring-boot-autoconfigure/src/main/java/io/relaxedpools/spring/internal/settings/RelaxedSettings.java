package io.relaxedpools.spring.internal.settings;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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
 * @param disabled the names of the others
 * @param taskMeters whether {@code @Async} methods have meters
 * @param virtualThreads whether Boot's switch for them takes effect
 */
public record RelaxedSettings(
        SettingValues own,
        SettingValues boot,
        SettingValues defaults,
        Map<String, SettingValues> executors,
        Set<String> disabled,
        Map<String, SettingValues> queues,
        GroupSettings groups,
        SettingValues backoff,
        boolean taskMeters,
        boolean virtualThreads)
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
        GroupSettings groups = GroupSettings.read(reader);
        SettingValues backoff = reader.read(ConfigurationPropertyName.of(BackoffKeys.GROUP), BackoffKeys.ALL);
        SettingValues task = reader.read(ConfigurationPropertyName.of(TaskKeys.GROUP), TaskKeys.ALL);
        Set<String> disabled = new HashSet<>(executors.keySet());
        executors.values().removeIf(values -> !isEnabled(values));
        disabled.removeAll(executors.keySet());
        // Switched off, we leave the rest of the prefix to the application.
        reader.refuseUnknownKeys(isEnabled(own) || !executors.isEmpty() || !queues.isEmpty());

        SettingValues boot = isEnabled(own)
                ? reader.read(ConfigurationPropertyName.of(BootKeys.GROUP), BootKeys.known())
                : SettingValues.NONE;
        SettingValues defaults = SettingValues.NONE.orElse(
                BootKeys.PHASE_TIMEOUT,
                reader.read(ConfigurationPropertyName.of(BootKeys.LIFECYCLE_GROUP), BootKeys.PHASE_TIMEOUT));
        executors.forEach((name, values) -> {
            String group = EXECUTORS + "." + name;
            checkSizes(values, group + ".workers", group + ".max-workers");
            checkThreads(values, group);
        });
        return new RelaxedSettings(
                own,
                boot,
                defaults,
                executors,
                disabled,
                queues,
                groups,
                backoff,
                task.get(TaskKeys.METERS).orElse(true),
                VirtualThreads.areEnabled(environment));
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
        checkThreads(own, POOL);
        return fill(own, virtualThreads, customized);
    }

    /**
     * As {@link #pool}, for an executor that was built from {@code started}. Its threads and its overload policy cannot
     * change, so the same keys of Boot's apply as then.
     */
    public SettingValues poolSince(RelaxedSettings started, SettingValues customized) {
        checkThreads(own, POOL);
        SettingValues sameThreads = own.without(List.of(PoolKeys.THREADS, PoolKeys.AFFINITY))
                .orElse(PoolKeys.THREADS, started.own.get(PoolKeys.THREADS))
                .orElse(PoolKeys.AFFINITY, started.own.get(PoolKeys.AFFINITY));
        SettingValues pool = fill(sameThreads, started.virtualThreads, customized);
        // A new concurrency limit would have submitters rejected whom it means to hold. Their tasks wait instead.
        boolean wouldReject = started.virtualThreads
                && own.get(PoolKeys.CAPACITY).isEmpty()
                && PerTaskKeys.limit(boot.with(customized)).isPresent()
                && pool.get(PoolKeys.OVERLOAD).isPresent()
                && started.pool(customized).get(PoolKeys.OVERLOAD).isEmpty();
        return wouldReject ? pool.without(List.of(PoolKeys.CAPACITY)) : pool;
    }

    /** Returns the keys of Boot's thread pool that are set, and that its virtual threads leave without effect. */
    public List<String> ignoredBootKeys(SettingValues customized) {
        List<Key<?>> ignored = virtualThreads ? PerTaskKeys.ignored(own, boot.with(customized)) : List.of();
        return ignored.stream().map(key -> BootKeys.GROUP + "." + key.name).toList();
    }

    /** Returns a sentence if Boot's maximum, which applies there only to a full queue, starts threads here sooner. */
    public Optional<String> moreThreadsThanBoot(SettingValues customized) {
        SettingValues boots = boot.with(customized);
        SettingValues pool = pool(customized);
        int core = boots.get(BootKeys.CORE_SIZE).orElse(BootKeys.DEFAULT_CORE_SIZE);
        int max = pool.get(PoolKeys.MAX_WORKERS).orElse(0);
        int queue = pool.get(PoolKeys.CAPACITY).orElse(PoolKeys.UNBOUNDED);
        boolean chosen = Stream.of(PoolKeys.WORKERS, PoolKeys.MAX_WORKERS, PoolKeys.GROW_WHEN)
                .anyMatch(key -> own.get(key).isPresent());
        if (chosen || boots.get(BootKeys.MAX_SIZE).isEmpty() || max <= Math.max(1, core) || queue == 0) {
            return Optional.empty();
        }
        return Optional.of(label(PoolKeys.MAX_WORKERS, BootKeys.MAX_SIZE, customized) + " gives up to " + max
                + " threads as soon as tasks keep waiting, where Boot's executor stays at " + core
                + (queue == PoolKeys.UNBOUNDED ? "" : " until " + queue + " wait") + ". Set " + POOL
                + ".grow-when to full for Boot's way, or to waiting to keep this one");
    }

    private SettingValues fill(SettingValues values, boolean perTask, SettingValues customized) {
        SettingValues boots = boot.with(customized);
        SettingValues pool = perTask ? PerTaskKeys.fill(values, boots) : BootKeys.fill(values, boots);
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

    private static void checkThreads(SettingValues values, String group) {
        if (values.get(PoolKeys.THREADS).orElse(ThreadKind.PLATFORM) == ThreadKind.PLATFORM) {
            return;
        }
        String threads = group + ".threads";
        if (PoolKeys.isPinned(values)) {
            throw new InvalidSettingException(
                    threads + " is virtual, but " + group
                            + ".affinity pins workers, and a virtual thread cannot be pinned.",
                    "Remove one of the two.");
        }
        if (!VirtualThreads.areSupported()) {
            throw new InvalidSettingException(
                    threads + " is virtual, which needs Java " + VirtualThreads.FIRST_JAVA
                            + " or later, but this is Java " + Runtime.version().feature() + ".",
                    "Run on a later Java, or set " + threads + " to platform.");
        }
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
