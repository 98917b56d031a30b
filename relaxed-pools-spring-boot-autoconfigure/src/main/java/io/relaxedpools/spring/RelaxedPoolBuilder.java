package io.relaxedpools.spring;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats.FenceMode;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.spring.internal.settings.Key;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.settings.ThreadKind;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.NamedPool;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskDecorator;
import org.springframework.util.Assert;

/**
 * A bean that builds executors and queues which, like the configured ones, have meters and appear in the endpoint.
 *
 * <pre>{@code
 * RelaxedTaskExecutor reports = builder.algorithm(Algorithm.MS_QUEUE).workers(2).buildExecutor("reports");
 * }</pre>
 *
 * <p>The bean holds the default of each setting, not what {@code relaxed.pool} says, along with the application's task
 * decorators, customizers and contention policy. It is immutable: each method returns a changed copy, or throws {@link
 * IllegalArgumentException} with what is allowed. A queue ignores the settings that concern workers.
 */
public final class RelaxedPoolBuilder {
    private final Shared shared;
    private final SettingValues values;
    private final Supplier<@Nullable TaskDecorator> decorator;

    /** What all of a context's pools have in common. Beans are looked up late, as they may need the builder. */
    record Shared(
            PoolRegistry pools,
            ContentionPolicy policy,
            Supplier<List<RelaxedPoolCustomizer>> customizers,
            @Nullable ClassLoader classLoader,
            boolean virtualThreads) {}

    RelaxedPoolBuilder(Shared shared, SettingValues values, Supplier<@Nullable TaskDecorator> decorator) {
        this.shared = shared;
        this.values = values;
        this.decorator = decorator;
    }

    /** Sets how items wait; SALSA by default. */
    public RelaxedPoolBuilder algorithm(Algorithm algorithm) {
        return set(PoolKeys.ALGORITHM, algorithm);
    }

    /** Limits how many items may wait. 0 is a direct hand-off; {@link Integer#MAX_VALUE}, the default, is no limit. */
    public RelaxedPoolBuilder capacity(int capacity) {
        return set(PoolKeys.CAPACITY, capacity);
    }

    /** Sets how many items a SALSA chunk holds: 1 to 65536. */
    public RelaxedPoolBuilder chunkSize(int chunkSize) {
        return set(PoolKeys.CHUNK_SIZE, chunkSize);
    }

    /** Fixes k-FIFO's k: 1 to 65536. */
    public RelaxedPoolBuilder k(int k) {
        return with(values.with(PoolKeys.K, PoolKeys.FIXED_K.parse("k", Integer.toString(k))));
    }

    /** Lets a controller move k-FIFO's k with the contention. */
    public RelaxedPoolBuilder adaptiveK() {
        return with(values.with(PoolKeys.K, PoolKeys.ADAPTIVE_K));
    }

    /** Sets the height of CAFÉ's trees: 0 to 20. */
    public RelaxedPoolBuilder treeHeight(int treeHeight) {
        return set(PoolKeys.TREE_HEIGHT, treeHeight);
    }

    /** Splits a CAFÉ, k-FIFO or Michael–Scott pool into 1 to 1024 parts, which gives up its order bound. */
    public RelaxedPoolBuilder partitions(int partitions) {
        return set(PoolKeys.PARTITIONS, partitions);
    }

    /** Sets how SALSA's takes are ordered against steals. {@link FenceMode#MEMBARRIER} loads native code. */
    public RelaxedPoolBuilder fence(FenceMode fence) {
        return set(PoolKeys.FENCE, fence);
    }

    /** Sets how many workers start as soon as a task would otherwise wait: 1 to 32767. */
    public RelaxedPoolBuilder workers(int workers) {
        return with(values.with(PoolKeys.WORKERS, PoolKeys.FIXED_WORKERS.parse("workers", Integer.toString(workers))));
    }

    /**
     * Lets a controller seek the fewest workers that give the best rate of successful tasks, up to {@link #maxWorkers},
     * which is then 256 by default. The later of this and {@link #workers} counts.
     */
    public RelaxedPoolBuilder autoWorkers() {
        return with(values.with(PoolKeys.WORKERS, PoolKeys.AUTO_WORKERS));
    }

    /**
     * Runs each task on a new virtual thread. {@link #workers} limits how many run at once, by default to {@link
     * #maxWorkers} or else 32767, and the rest wait in the pool.
     *
     * @throws UnsupportedOperationException before Java 21
     */
    public RelaxedPoolBuilder virtualThreads() {
        // For its check of the JVM.
        var unused = RelaxedExecutor.builder(PoolSpec.of(Algorithm.SALSA)).virtualThreads();
        return set(PoolKeys.THREADS, ThreadKind.VIRTUAL);
    }

    /** Sets how far an executor grows when tasks keep waiting: from {@link #workers}, the default, to 32767. */
    public RelaxedPoolBuilder maxWorkers(int maxWorkers) {
        return set(PoolKeys.MAX_WORKERS, maxWorkers);
    }

    /** Sets how long a worker stays idle before it exits. */
    public RelaxedPoolBuilder keepAlive(Duration keepAlive) {
        return set(PoolKeys.KEEP_ALIVE, keepAlive);
    }

    /** Sets what a submitter meets at capacity. */
    public RelaxedPoolBuilder overload(Overload overload) {
        return set(PoolKeys.OVERLOAD, overload);
    }

    /** Sets how long {@link Overload#BLOCK} waits before it rejects. */
    public RelaxedPoolBuilder blockTimeout(Duration blockTimeout) {
        return set(PoolKeys.BLOCK_TIMEOUT, blockTimeout);
    }

    /** Sets what workers are pinned to. */
    public RelaxedPoolBuilder affinity(Affinity affinity) {
        return set(PoolKeys.AFFINITY, affinity);
    }

    /** Sets what comes before the number in a worker's name; by default {@code relaxed-<name>-}. */
    public RelaxedPoolBuilder threadNamePrefix(String threadNamePrefix) {
        return set(PoolKeys.THREAD_NAME_PREFIX, threadNamePrefix);
    }

    /** Sets how long closing waits for accepted tasks; by default, as long as Spring gives a shutdown phase. */
    public RelaxedPoolBuilder shutdownTimeout(Duration shutdownTimeout) {
        return set(PoolKeys.SHUTDOWN_TIMEOUT, shutdownTimeout);
    }

    /** Logs and counts, once, each task that runs for longer than this. Zero watches nothing. */
    public RelaxedPoolBuilder stuckAfter(Duration stuckAfter) {
        return set(PoolKeys.STUCK_AFTER, stuckAfter);
    }

    /** Sets the decorator of every task, in place of the application's {@link TaskDecorator} beans; null for none. */
    public RelaxedPoolBuilder taskDecorator(@Nullable TaskDecorator taskDecorator) {
        return new RelaxedPoolBuilder(shared, values, () -> taskDecorator);
    }

    /**
     * Creates an executor, which need not become a bean. It is closed with the application context at the latest, and
     * its name is free again once it is closed.
     *
     * @param name what meters and the endpoint call it
     * @throws IllegalArgumentException if the name is in use, {@code maxWorkers} is below {@code workers}, or
     *     virtual threads are combined with an affinity
     */
    public RelaxedTaskExecutor buildExecutor(String name) {
        RelaxedPoolBuilder last = customized(name);
        PoolSpec spec = PoolKeys.spec(last.values, shared.policy());
        ManagedExecutor executor = new ManagedExecutor(
                name, spec, last.values, last.decorator.get(), shared.pools(), shared.classLoader());
        shared.pools().add(NamedPool.of(executor));
        return new RelaxedTaskExecutor(executor, shared.virtualThreads());
    }

    /**
     * Creates a queue, which the application context keeps until it closes.
     *
     * @param name what meters and the endpoint call it
     * @throws IllegalArgumentException if the name is in use
     */
    public <E> RelaxedPool<E> buildQueue(String name) {
        PoolSpec spec = PoolKeys.spec(customized(name).values, shared.policy());
        RelaxedPool<E> queue = RelaxedPool.create(spec);
        shared.pools().add(new NamedPool(name, () -> spec, queue.stats(), null));
        return queue;
    }

    private RelaxedPoolBuilder customized(String name) {
        Assert.hasText(name, "name must not be blank");
        RelaxedPoolBuilder builder = this;
        for (RelaxedPoolCustomizer customizer : shared.customizers().get()) {
            builder = Objects.requireNonNull(
                    customizer.customize(name, builder), "a RelaxedPoolCustomizer returned null, not a builder");
        }
        return builder;
    }

    private <T> RelaxedPoolBuilder set(Key<T> key, T value) {
        String text = Objects.requireNonNull(value, key.name).toString();
        return with(values.with(key, key.parse(key.name, text)));
    }

    RelaxedPoolBuilder with(SettingValues overrides) {
        return new RelaxedPoolBuilder(shared, values.with(overrides), decorator);
    }
}
