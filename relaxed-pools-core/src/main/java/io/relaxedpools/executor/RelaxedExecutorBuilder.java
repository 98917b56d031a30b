package io.relaxedpools.executor;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.Ranges;
import io.relaxedpools.internal.store.Detached;
import io.relaxedpools.internal.worker.DirectThreadFactory;
import io.relaxedpools.internal.worker.PlainThreads;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.VirtualWorkers;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Collects the settings of a {@link RelaxedExecutor}. Each method refuses a bad value at once, with the allowed range.
 * A builder is not thread-safe, and can build any number of executors.
 */
public final class RelaxedExecutorBuilder {
    private final PoolSpec spec;
    private @Nullable Integer workers;
    private @Nullable Integer maxWorkers;
    private boolean autoWorkers;
    private boolean virtualThreads;
    private boolean fair;
    private long keepAliveNanos = TimeUnit.SECONDS.toNanos(60);
    private boolean coreTimeout = true;
    private Overload overload = Overload.REJECT;
    private long blockTimeoutNanos = TimeUnit.SECONDS.toNanos(10);
    private long stuckAfterNanos;
    private Affinity affinity = Affinity.NONE;
    private String threadNamePrefix = "relaxed-";
    private @Nullable ThreadFactory threadFactory;
    private @Nullable ThreadFactory timerThreadFactory;

    RelaxedExecutorBuilder(PoolSpec spec) {
        this.spec = Objects.requireNonNull(spec, "spec");
    }

    /**
     * Sets how many workers start as soon as a task would otherwise wait: 1 to 32767. The default is the number of CPUs
     * but at least 8, or {@link #maxWorkers} if that is set lower. This undoes {@link #autoWorkers}.
     */
    public RelaxedExecutorBuilder workers(int workers) {
        this.workers = Size.check("workers", workers);
        this.autoWorkers = false;
        return this;
    }

    /**
     * Lets a controller seek the fewest workers that give the best rate of successful tasks, up to {@link #maxWorkers},
     * which is then 256 by default. It takes the place of {@link #workers}. A task fails if it throws to its worker or
     * into a future from {@code submit}. If the executor has groups, each that has no concurrency gets a controller of its own.
     */
    public RelaxedExecutorBuilder autoWorkers() {
        this.autoWorkers = true;
        return this;
    }

    /**
     * Runs each task on a new virtual thread, which inherits from the submitter as any new thread does. {@link #workers}
     * limits how many run at once, by default to {@link #maxWorkers} or else 32767, and the rest wait in the pool. A
     * larger {@code maxWorkers} lets the limit grow, as on platform threads.
     * Virtual threads do not keep the JVM alive, and none is kept idle.
     *
     * @throws UnsupportedOperationException before Java 21
     */
    public RelaxedExecutorBuilder virtualThreads() {
        VirtualWorkers.checkSupported();
        this.virtualThreads = true;
        return this;
    }

    /**
     * Sets how far the executor grows when tasks keep waiting behind slow or blocked workers, or when it is at
     * capacity: {@link #workers}, the default, to 32767.
     */
    public RelaxedExecutorBuilder maxWorkers(int maxWorkers) {
        this.maxWorkers = Size.check("maxWorkers", maxWorkers);
        return this;
    }

    /** Sets how long a worker stays idle before it exits; 60 seconds by default. */
    public RelaxedExecutorBuilder keepAlive(Duration keepAlive) {
        this.keepAliveNanos = Ranges.nanos("keepAlive", keepAlive);
        return this;
    }

    /** Sets whether all idle workers exit after the keep-alive time, the default, or only those beyond {@link #workers}. */
    public RelaxedExecutorBuilder allowCoreTimeout(boolean allow) {
        this.coreTimeout = allow;
        return this;
    }

    /**
     * Keeps any one {@linkplain RelaxedExecutor#group group} or key from taking the whole capacity: when the executor is
     * nearly full, it refuses the one that holds most. Tasks then wait as in an executor that has groups.
     */
    public RelaxedExecutorBuilder fair() {
        this.fair = true;
        return this;
    }

    /** Sets what happens at capacity; {@link Overload#REJECT} by default. */
    public RelaxedExecutorBuilder overload(Overload overload) {
        this.overload = Objects.requireNonNull(overload, "overload");
        return this;
    }

    /** Sets how long {@link Overload#BLOCK} waits before it rejects; 10 seconds by default. */
    public RelaxedExecutorBuilder blockTimeout(Duration blockTimeout) {
        this.blockTimeoutNanos = Ranges.nanos("blockTimeout", blockTimeout);
        return this;
    }

    /** Logs and counts, once, each task that runs for longer than this. Zero, the default, watches nothing. */
    public RelaxedExecutorBuilder stuckAfter(Duration stuckAfter) {
        this.stuckAfterNanos = Ranges.nanos("stuckAfter", stuckAfter);
        return this;
    }

    /** Sets what workers are pinned to; {@link Affinity#NONE} by default. */
    public RelaxedExecutorBuilder affinity(Affinity affinity) {
        this.affinity = Objects.requireNonNull(affinity, "affinity");
        return this;
    }

    /** Sets what comes before the number in a worker's name; {@code relaxed-} by default. */
    public RelaxedExecutorBuilder threadNamePrefix(String threadNamePrefix) {
        this.threadNamePrefix = Objects.requireNonNull(threadNamePrefix, "threadNamePrefix");
        return this;
    }

    /**
     * Sets where workers' threads come from, names included. By default they are non-daemon platform threads that have
     * the context class loader of the thread which calls {@link #build()}, and inherit nothing from submitters.
     * A factory given here is called with that class loader too, not the submitter's. Submitters and workers call it,
     * so it should return promptly and leave any slow set-up to the new thread.
     */
    public RelaxedExecutorBuilder threadFactory(ThreadFactory threadFactory) {
        this.threadFactory = Objects.requireNonNull(threadFactory, "threadFactory");
        return this;
    }

    /** For tests of an outage, in which no thread of any kind starts. */
    RelaxedExecutorBuilder timerThreadFactory(ThreadFactory timerThreadFactory) {
        this.timerThreadFactory = timerThreadFactory;
        return this;
    }

    /**
     * Creates an executor, which starts no thread until its first task.
     *
     * @throws IllegalArgumentException if {@code maxWorkers} is below {@code workers}, or virtual threads are
     *     combined with an affinity or a thread factory
     */
    public RelaxedExecutor build() {
        Size size = autoWorkers ? Size.auto(maxWorkers) : Size.fixed(workers, maxWorkers, virtualThreads);
        if (virtualThreads) {
            checkVirtualThreads();
        }
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        ThreadFactory timerThreads = timerThreadFactory != null
                ? timerThreadFactory
                : new PlainThreads(threadNamePrefix + "watch-", true, RelaxedExecutor.class.getClassLoader());
        return new RelaxedExecutor(
                spec,
                size,
                new ExecutorSettings(
                        threadNamePrefix,
                        virtualThreads ? null : platformThreadFactory(loader),
                        threadFactory == null || threadFactory instanceof DirectThreadFactory,
                        timerThreads,
                        new PlainThreads(threadNamePrefix + "report-", true, loader),
                        keepAliveNanos,
                        coreTimeout,
                        fair,
                        overload,
                        blockTimeoutNanos,
                        stuckAfterNanos,
                        Placement.of(affinity)));
    }

    private ThreadFactory platformThreadFactory(@Nullable ClassLoader loader) {
        ThreadFactory given = threadFactory;
        return given != null
                ? body -> Detached.call(loader, () -> given.newThread(body))
                : new PlainThreads(threadNamePrefix, false, loader);
    }

    private void checkVirtualThreads() {
        if (affinity != Affinity.NONE) {
            throw new IllegalArgumentException("virtual threads cannot be pinned, but the affinity is " + affinity);
        }
        if (threadFactory != null) {
            throw new IllegalArgumentException("virtualThreads() makes its own threads, but a threadFactory is set");
        }
    }
}
