package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolStats.FenceMode;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import java.time.Duration;

/**
 * The keys under {@code relaxed.executors.<name>}, each as under {@code relaxed.pool}. Never instantiated: the
 * configuration metadata names it, because IDEs complete the keys within a map only from a type.
 */
record ExecutorProperties(
        Boolean enabled,
        Algorithm algorithm,
        String workers,
        Integer maxWorkers,
        GrowWhen growWhen,
        Boolean fair,
        ThreadKind threads,
        Duration keepAlive,
        String capacity,
        Overload overload,
        Duration blockTimeout,
        Integer chunkSize,
        String k,
        Integer treeHeight,
        Integer partitions,
        FenceMode fence,
        Affinity affinity,
        String threadNamePrefix,
        Duration shutdownTimeout,
        Duration stuckAfter) {}
