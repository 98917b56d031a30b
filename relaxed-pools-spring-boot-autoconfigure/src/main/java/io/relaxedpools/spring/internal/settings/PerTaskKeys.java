package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.executor.Overload;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The settings of the executor that Boot has once its virtual threads are switched on, which starts a thread for each
 * task, and the settings of ours that they become.
 */
public final class PerTaskKeys {
    public static final Key<Integer> CONCURRENCY_LIMIT =
            Key.number("simple.concurrency-limit", Integer.MIN_VALUE, Integer.MAX_VALUE);
    public static final Key<Boolean> REJECT_AT_LIMIT = Key.flag("simple.reject-tasks-when-limit-reached");
    public static final Key<Boolean> CANCEL_ON_CLOSE = Key.flag("simple.cancel-remaining-tasks-on-close");
    /** Only a bean can set this. */
    public static final Key<Boolean> VIRTUAL = Key.flag("virtual-threads");

    /** At its limit, Boot's executor holds a submitter for as long as it takes. */
    private static final Duration NO_TIMEOUT = Duration.ofDays(365);

    private PerTaskKeys() {}

    /** Fills in the keys that {@code own} leaves unset. */
    static SettingValues fill(SettingValues own, SettingValues boot) {
        SettingValues values =
                own.with(PoolKeys.VIRTUAL_UNLESS_PINNED, true).orElse(CANCEL_ON_CLOSE, boot.get(CANCEL_ON_CLOSE));
        SettingValues rest = boot.without(ignored(own, boot));
        Optional<Integer> limit = limit(boot);
        if (!boot.get(VIRTUAL).orElse(true) && own.get(PoolKeys.THREADS).isEmpty() && !PoolKeys.isPinned(own)) {
            values = values.with(PoolKeys.THREADS, ThreadKind.PLATFORM);
            // A pool without a queue is the nearest thing to a platform thread for each task.
            if (limit.isEmpty() && own.get(PoolKeys.WORKERS).isEmpty()) {
                rest = rest.with(BootKeys.QUEUE_CAPACITY, 0);
            }
        }
        return BootKeys.fill(limit.isPresent() ? limited(values, limit.get(), boot) : values, rest);
    }

    /**
     * Returns the keys of Boot's thread pool that are set and do not apply. They do apply if {@code own} asks for
     * platform threads, and no concurrency limit gives the size.
     */
    static List<Key<?>> ignored(SettingValues own, SettingValues boot) {
        boolean pooled = own.get(PoolKeys.THREADS).equals(Optional.of(ThreadKind.PLATFORM)) || PoolKeys.isPinned(own);
        return pooled && limit(boot).isEmpty()
                ? List.of()
                : BootKeys.OF_THREAD_POOL.stream()
                        .filter(key -> boot.get(key).isPresent())
                        .toList();
    }

    static Optional<Integer> limit(SettingValues boot) {
        return boot.get(CONCURRENCY_LIMIT).filter(limit -> limit >= 0);
    }

    /** As with Boot, no task waits: a submitter beyond the limit is held or refused. */
    private static SettingValues limited(SettingValues own, int limit, SettingValues boot) {
        if (limit == 0) {
            String key = BootKeys.GROUP + "." + CONCURRENCY_LIMIT.name;
            throw new InvalidSettingException(
                    key + ", or the limit that a bean sets on Boot's executor, is 0, which lets no task run.",
                    "Set it to 1 or more, or to -1 for no limit.");
        }
        SettingValues values = own.orElse(PoolKeys.CAPACITY, Optional.of(0));
        if (own.get(PoolKeys.WORKERS).isEmpty() || PoolKeys.hasAutoWorkers(own)) {
            values = values.orElse(PoolKeys.MAX_WORKERS, Optional.of(Math.min(limit, PoolKeys.MOST_WORKERS)));
        }
        if (own.get(PoolKeys.OVERLOAD).isPresent() || boot.get(REJECT_AT_LIMIT).orElse(false)) {
            return values;
        }
        return values.with(PoolKeys.OVERLOAD, Overload.BLOCK).orElse(PoolKeys.BLOCK_TIMEOUT, Optional.of(NO_TIMEOUT));
    }
}
