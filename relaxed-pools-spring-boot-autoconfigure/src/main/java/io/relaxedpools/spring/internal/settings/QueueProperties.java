package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolStats.FenceMode;

/**
 * The keys under {@code relaxed.queues.<name>}, each as under {@code relaxed.pool}. Never instantiated: the
 * configuration metadata names it, because IDEs complete the keys within a map only from a type.
 */
record QueueProperties(
        Algorithm algorithm,
        String capacity,
        Integer chunkSize,
        String k,
        Integer treeHeight,
        Integer partitions,
        FenceMode fence) {}
