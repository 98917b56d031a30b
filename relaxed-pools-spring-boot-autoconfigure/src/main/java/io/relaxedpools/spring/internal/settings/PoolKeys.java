package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats.FenceMode;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import java.time.Duration;
import java.util.List;

/** The settings of a queue or an executor, and how they become the core's descriptions of one. */
public final class PoolKeys {
    public static final int MOST_WORKERS = 32_767;
    public static final int UNBOUNDED = Integer.MAX_VALUE;
    public static final int ADAPTIVE_K = 0;
    public static final int AUTO_WORKERS = 0;

    public static final Key<Algorithm> ALGORITHM = Key.choice("algorithm", Algorithm.values());
    public static final Key<Integer> CAPACITY =
            Key.number("capacity", 0, UNBOUNDED).or("unbounded", UNBOUNDED);
    public static final Key<Integer> CHUNK_SIZE = Key.number("chunk-size", 1, 65_536);
    public static final Key<Integer> FIXED_K = Key.number("k", 1, 65_536);
    public static final Key<Integer> K = FIXED_K.or("auto", ADAPTIVE_K);
    public static final Key<Integer> TREE_HEIGHT = Key.number("tree-height", 0, 20);
    public static final Key<Integer> PARTITIONS = Key.number("partitions", 1, 1024);
    public static final Key<FenceMode> FENCE = Key.choice("fence", FenceMode.values());

    public static final Key<Boolean> ENABLED = Key.flag("enabled");
    public static final Key<Integer> FIXED_WORKERS = Key.number("workers", 1, MOST_WORKERS);
    public static final Key<Integer> WORKERS = FIXED_WORKERS.or("auto", AUTO_WORKERS);
    public static final Key<Integer> MAX_WORKERS = Key.number("max-workers", 1, MOST_WORKERS);
    public static final Key<GrowWhen> GROW_WHEN = Key.choice("grow-when", GrowWhen.values());
    public static final Key<Boolean> FAIR = Key.flag("fair");
    public static final Key<ThreadKind> THREADS = Key.choice("threads", ThreadKind.values());
    public static final Key<Duration> KEEP_ALIVE = Key.duration("keep-alive");
    public static final Key<Overload> OVERLOAD = Key.choice("overload", Overload.values());
    public static final Key<Duration> BLOCK_TIMEOUT = Key.duration("block-timeout");
    public static final Key<Affinity> AFFINITY = Key.choice("affinity", Affinity.values());
    public static final Key<String> THREAD_NAME_PREFIX = Key.text("thread-name-prefix");
    public static final Key<Duration> SHUTDOWN_TIMEOUT = Key.duration("shutdown-timeout");
    public static final Key<Duration> STUCK_AFTER = Key.duration("stuck-after").or("off", Duration.ZERO);
    /** Exists only as Boot's key. */
    public static final Key<Boolean> CORE_TIMEOUT = Key.flag("allow-core-thread-timeout");
    /** Nobody writes this one. It stands for Boot's switch, which gives way even to an affinity that a customizer sets. */
    static final Key<Boolean> VIRTUAL_UNLESS_PINNED = Key.flag("virtual-unless-pinned");

    public static final List<Key<?>> OF_QUEUE =
            List.of(ALGORITHM, CAPACITY, CHUNK_SIZE, K, TREE_HEIGHT, PARTITIONS, FENCE);
    public static final List<Key<?>> OF_EXECUTOR = List.of(
            ENABLED,
            ALGORITHM,
            WORKERS,
            MAX_WORKERS,
            GROW_WHEN,
            FAIR,
            THREADS,
            KEEP_ALIVE,
            CAPACITY,
            OVERLOAD,
            BLOCK_TIMEOUT,
            CHUNK_SIZE,
            K,
            TREE_HEIGHT,
            PARTITIONS,
            FENCE,
            AFFINITY,
            THREAD_NAME_PREFIX,
            SHUTDOWN_TIMEOUT,
            STUCK_AFTER);
    /** The keys that can change while an executor runs. */
    public static final List<Key<?>> LIVE = List.of(WORKERS, MAX_WORKERS, CAPACITY, K);

    private PoolKeys() {}

    static boolean isPinned(SettingValues values) {
        return values.get(AFFINITY).orElse(Affinity.NONE) != Affinity.NONE;
    }

    static boolean hasAutoWorkers(SettingValues values) {
        return values.get(WORKERS).filter(workers -> workers == AUTO_WORKERS).isPresent();
    }

    public static PoolSpec spec(SettingValues values, ContentionPolicy policy) {
        PoolSpec spec =
                PoolSpec.of(values.get(ALGORITHM).orElse(Algorithm.SALSA)).withContentionPolicy(policy);
        spec = values.get(CAPACITY).map(spec::withCapacity).orElse(spec);
        spec = values.get(CHUNK_SIZE).map(spec::withChunkSize).orElse(spec);
        spec = values.get(TREE_HEIGHT).map(spec::withTreeHeight).orElse(spec);
        spec = values.get(PARTITIONS).map(spec::withPartitions).orElse(spec);
        spec = values.get(FENCE).orElse(FenceMode.FULL) == FenceMode.FULL ? spec : spec.withMembarrier();
        Integer k = values.get(K).orElse(null);
        return k == null ? spec : k == ADAPTIVE_K ? spec.withAdaptiveK() : spec.withK(k);
    }

    public static RelaxedExecutorBuilder executor(SettingValues values, PoolSpec spec, WorkerSettings settings) {
        RelaxedExecutorBuilder builder = RelaxedExecutor.builder(spec)
                .keepAlive(settings.keepAlive())
                .allowCoreTimeout(values.get(CORE_TIMEOUT).orElse(true))
                .overload(settings.overload())
                .blockTimeout(settings.blockTimeout())
                .affinity(settings.affinity())
                .threadNamePrefix(settings.threadNamePrefix())
                .stuckAfter(settings.stuckAfter());
        if (settings.isVirtual()) {
            builder.virtualThreads();
        }
        if (settings.fair()) {
            builder.fair();
        }
        values.get(WORKERS).ifPresent(workers -> {
            if (workers == AUTO_WORKERS) {
                builder.autoWorkers();
            } else {
                builder.workers(workers);
            }
        });
        values.get(MAX_WORKERS).ifPresent(builder::maxWorkers);
        return builder;
    }
}
