package io.relaxedpools.spring;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import java.time.Duration;
import java.util.List;

/** The settings of a queue or an executor, and how they become the core's descriptions of one. */
final class PoolKeys {
    static final int MOST_WORKERS = 32_767;
    static final int UNBOUNDED = Integer.MAX_VALUE;
    static final int ADAPTIVE_K = 0;

    static final Key<Algorithm> ALGORITHM = Key.choice("algorithm", Algorithm.values());
    static final Key<Integer> CAPACITY = Key.number("capacity", 0, UNBOUNDED).or("unbounded", UNBOUNDED);
    static final Key<Integer> CHUNK_SIZE = Key.number("chunk-size", 1, 65_536);
    static final Key<Integer> FIXED_K = Key.number("k", 1, 65_536);
    static final Key<Integer> K = FIXED_K.or("auto", ADAPTIVE_K);
    static final Key<Integer> TREE_HEIGHT = Key.number("tree-height", 0, 20);
    static final Key<Integer> PARTITIONS = Key.number("partitions", 1, 1024);

    static final Key<Boolean> ENABLED = Key.flag("enabled");
    static final Key<Integer> WORKERS = Key.number("workers", 1, MOST_WORKERS);
    static final Key<Integer> MAX_WORKERS = Key.number("max-workers", 1, MOST_WORKERS);
    static final Key<Duration> KEEP_ALIVE = Key.duration("keep-alive");
    static final Key<Overload> OVERLOAD = Key.choice("overload", Overload.values());
    static final Key<Duration> BLOCK_TIMEOUT = Key.duration("block-timeout");
    static final Key<Affinity> AFFINITY = Key.choice("affinity", Affinity.values());
    static final Key<String> THREAD_NAME_PREFIX = Key.text("thread-name-prefix");
    static final Key<Duration> SHUTDOWN_TIMEOUT = Key.duration("shutdown-timeout");
    static final Key<Duration> STUCK_AFTER = Key.duration("stuck-after").or("off", Duration.ZERO);
    /** Exists only as Boot's key. */
    static final Key<Boolean> CORE_TIMEOUT = Key.flag("allow-core-thread-timeout");

    static final List<Key<?>> OF_QUEUE = List.of(ALGORITHM, CAPACITY, CHUNK_SIZE, K, TREE_HEIGHT, PARTITIONS);
    static final List<Key<?>> OF_EXECUTOR = List.of(
            ENABLED,
            ALGORITHM,
            WORKERS,
            MAX_WORKERS,
            KEEP_ALIVE,
            CAPACITY,
            OVERLOAD,
            BLOCK_TIMEOUT,
            CHUNK_SIZE,
            K,
            TREE_HEIGHT,
            PARTITIONS,
            AFFINITY,
            THREAD_NAME_PREFIX,
            SHUTDOWN_TIMEOUT,
            STUCK_AFTER);

    private PoolKeys() {}

    static PoolSpec spec(Values values, ContentionPolicy policy) {
        PoolSpec spec =
                PoolSpec.of(values.get(ALGORITHM).orElse(Algorithm.SALSA)).withContentionPolicy(policy);
        spec = values.get(CAPACITY).map(spec::withCapacity).orElse(spec);
        spec = values.get(CHUNK_SIZE).map(spec::withChunkSize).orElse(spec);
        spec = values.get(TREE_HEIGHT).map(spec::withTreeHeight).orElse(spec);
        spec = values.get(PARTITIONS).map(spec::withPartitions).orElse(spec);
        Integer k = values.get(K).orElse(null);
        return k == null ? spec : k == ADAPTIVE_K ? spec.withAdaptiveK() : spec.withK(k);
    }

    static RelaxedExecutorBuilder executor(Values values, PoolSpec spec, WorkerSettings settings) {
        RelaxedExecutorBuilder builder = RelaxedExecutor.builder(spec)
                .keepAlive(settings.keepAlive())
                .allowCoreTimeout(values.get(CORE_TIMEOUT).orElse(true))
                .overload(settings.overload())
                .blockTimeout(settings.blockTimeout())
                .affinity(settings.affinity())
                .threadNamePrefix(settings.threadNamePrefix())
                .stuckAfter(settings.stuckAfter());
        values.get(WORKERS).ifPresent(builder::workers);
        values.get(MAX_WORKERS).ifPresent(builder::maxWorkers);
        return builder;
    }
}
