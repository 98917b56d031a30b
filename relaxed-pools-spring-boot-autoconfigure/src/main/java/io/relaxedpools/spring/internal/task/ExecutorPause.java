package io.relaxedpools.spring.internal.task;

import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.spring.internal.settings.ShutdownPolicy;
import java.util.concurrent.TimeUnit;

/** What a context's {@code stop()} or {@code pause()} does to an executor. */
public final class ExecutorPause {
    /** How often a wait for running tasks looks whether the pause has ended. */
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final RelaxedExecutor executor;
    private final Daemons threads;
    private final ShutdownPolicy policy;
    private final PoolRegistry pools;
    private final Idleness idleness;

    ExecutorPause(RelaxedExecutor executor, Daemons threads, ShutdownPolicy policy, PoolRegistry pools) {
        this.executor = executor;
        this.threads = threads;
        this.policy = policy;
        this.pools = pools;
        this.idleness = new Idleness(executor);
    }

    /** Boot's executor without a pool is no {@code Lifecycle}, so a context never pauses it. */
    public boolean followsContext() {
        return !policy.threadPerTask();
    }

    /** Does nothing while the application context closes, so that accepted tasks run. */
    public void begin() {
        if (!pools.isClosing()) {
            executor.pause();
        }
    }

    /** Calls back once the running tasks or the pause have ended. It does not block, so Spring's limit holds. */
    public void whenIdle(Runnable callback) {
        if (!executor.isPaused() || idleness.await(0)) {
            callback.run();
        } else if (idleness.isOwnTask()) {
            // Only this thread can leave its own task out.
            await(TimeUnit.NANOSECONDS.convert(policy.timeout()), callback);
        } else {
            long limit = policy.ownTimeout() ? TimeUnit.NANOSECONDS.convert(policy.drain()) : Long.MAX_VALUE;
            threads.newThread("pausing", () -> await(limit, callback)).start();
        }
    }

    private void await(long nanos, Runnable callback) {
        long start = System.nanoTime();
        long left = nanos;
        while (left > 0
                && executor.isPaused()
                && !idleness.await(Math.min(left, CHECK_NANOS))
                && !Thread.currentThread().isInterrupted()) {
            left = nanos - (System.nanoTime() - start);
        }
        callback.run();
    }
}
