package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import java.time.Duration;

/** Those of an executor's settings that never change while it runs, with the defaults filled in. */
public record WorkerSettings(
        ThreadKind threads,
        boolean fair,
        Duration keepAlive,
        Overload overload,
        Duration blockTimeout,
        Affinity affinity,
        String threadNamePrefix,
        ShutdownPolicy shutdown,
        Duration stuckAfter) {

    public static WorkerSettings of(String name, SettingValues values) {
        String prefix = name.equals(RelaxedSettings.APPLICATION_EXECUTOR) ? "relaxed-" : "relaxed-" + name + "-";
        boolean virtual = values.get(PoolKeys.VIRTUAL_UNLESS_PINNED).orElse(false) && !PoolKeys.isPinned(values);
        ThreadKind threads = values.get(PoolKeys.THREADS).orElse(virtual ? ThreadKind.VIRTUAL : ThreadKind.PLATFORM);
        return new WorkerSettings(
                threads,
                values.get(PoolKeys.FAIR).orElse(false),
                values.get(PoolKeys.KEEP_ALIVE).orElse(Duration.ofSeconds(60)),
                values.get(PoolKeys.OVERLOAD).orElse(Overload.REJECT),
                values.get(PoolKeys.BLOCK_TIMEOUT).orElse(Duration.ofSeconds(10)),
                values.get(PoolKeys.AFFINITY).orElse(Affinity.NONE),
                values.get(PoolKeys.THREAD_NAME_PREFIX).orElse(prefix),
                ShutdownPolicy.of(values, threads == ThreadKind.VIRTUAL),
                values.get(PoolKeys.STUCK_AFTER).orElse(Duration.ZERO));
    }

    public boolean isVirtual() {
        return threads == ThreadKind.VIRTUAL;
    }
}
