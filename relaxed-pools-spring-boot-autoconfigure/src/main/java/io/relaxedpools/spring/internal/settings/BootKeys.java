package io.relaxedpools.spring.internal.settings;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.boot.SpringBootVersion;

/** Boot's own settings that also apply to our executors, and the settings of ours that they become. */
public final class BootKeys {
    static final String GROUP = "spring.task.execution";
    static final int DEFAULT_CORE_SIZE = 8;

    public static final Key<Integer> CORE_SIZE = Key.cappedNumber("pool.core-size", 0, PoolKeys.MOST_WORKERS);
    public static final Key<Integer> MAX_SIZE = Key.cappedNumber("pool.max-size", 1, PoolKeys.MOST_WORKERS);
    public static final Key<Integer> QUEUE_CAPACITY =
            Key.number("pool.queue-capacity", Integer.MIN_VALUE, Integer.MAX_VALUE);
    public static final Key<Duration> KEEP_ALIVE = Key.duration("pool.keep-alive");
    public static final Key<Boolean> CORE_TIMEOUT = Key.flag("pool.allow-core-thread-timeout");
    public static final Key<Boolean> AWAIT_TERMINATION = Key.flag("shutdown.await-termination");
    public static final Key<Duration> AWAIT_PERIOD = Key.anyDuration("shutdown.await-termination-period");
    public static final Key<Boolean> ACCEPT_AFTER_CLOSE = Key.flag("pool.shutdown.accept-tasks-after-context-close");

    /** The keys that Boot's thread pool has, and its executor of virtual threads has not. */
    static final List<Key<?>> OF_THREAD_POOL = List.of(CORE_SIZE, MAX_SIZE, QUEUE_CAPACITY, KEEP_ALIVE, CORE_TIMEOUT);

    static final List<Key<?>> ALL = List.of(
            CORE_SIZE,
            MAX_SIZE,
            QUEUE_CAPACITY,
            KEEP_ALIVE,
            CORE_TIMEOUT,
            PoolKeys.THREAD_NAME_PREFIX,
            AWAIT_TERMINATION,
            AWAIT_PERIOD,
            ACCEPT_AFTER_CLOSE,
            PerTaskKeys.CONCURRENCY_LIMIT,
            PerTaskKeys.REJECT_AT_LIMIT,
            PerTaskKeys.CANCEL_ON_CLOSE);

    static final String LIFECYCLE_GROUP = "spring.lifecycle";
    static final Key<Duration> PHASE_TIMEOUT = Key.anyDuration("timeout-per-shutdown-phase");

    private BootKeys() {}

    /**
     * Fills in the keys that {@code own} leaves unset. Boot allows a few values that we have no use for; each becomes
     * the one of ours that behaves the same.
     */
    static SettingValues fill(SettingValues own, SettingValues boot) {
        Optional<Integer> capacity = boot.get(QUEUE_CAPACITY).map(size -> Math.max(0, size));
        // Without a queue, Boot starts a thread for every task that finds none idle, by default without limit.
        // A controller keeps its default ceiling.
        boolean handOff = own.get(PoolKeys.CAPACITY).isEmpty() && capacity.equals(Optional.of(0));
        Optional<Integer> max = boot.get(MAX_SIZE)
                .or(() -> handOff && !PoolKeys.hasAutoWorkers(own)
                        ? Optional.of(PoolKeys.MOST_WORKERS)
                        : Optional.empty())
                .map(size -> Math.min(size, PoolKeys.MOST_WORKERS));
        return own.orElse(PoolKeys.CAPACITY, capacity)
                .orElse(
                        PoolKeys.WORKERS,
                        boot.get(CORE_SIZE).map(size -> Math.min(Math.max(1, size), PoolKeys.MOST_WORKERS)))
                .orElse(PoolKeys.MAX_WORKERS, max)
                .orElse(PoolKeys.KEEP_ALIVE, boot.get(KEEP_ALIVE))
                .orElse(PoolKeys.CORE_TIMEOUT, boot.get(CORE_TIMEOUT))
                .orElse(PoolKeys.THREAD_NAME_PREFIX, boot.get(PoolKeys.THREAD_NAME_PREFIX))
                .orElse(PoolKeys.OVERLOAD, boot.get(PoolKeys.OVERLOAD))
                .orElse(AWAIT_TERMINATION, boot.get(AWAIT_TERMINATION))
                .orElse(AWAIT_PERIOD, boot.get(AWAIT_PERIOD))
                .orElse(ACCEPT_AFTER_CLOSE, boot.get(ACCEPT_AFTER_CLOSE));
    }

    /** Returns the keys that the running version of Boot has. */
    static List<Key<?>> known() {
        boolean boot3 = String.valueOf(SpringBootVersion.getVersion()).startsWith("3.");
        return ALL.stream()
                .filter(key -> !(boot3 && key.equals(PerTaskKeys.CANCEL_ON_CLOSE)))
                .toList();
    }
}
