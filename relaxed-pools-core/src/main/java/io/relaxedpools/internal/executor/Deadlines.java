package io.relaxedpools.internal.executor;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * The threads behind tasks' timeouts. One timer decides them, and runs no code of the user's. Others interrupt the
 * tasks and report the timeouts, and grow in number while callbacks block. Each thread ends a second after it was last needed.
 */
public final class Deadlines {
    private static final Duration LINGER = Duration.ofSeconds(1);
    private static final int PROMPT_REPORTERS = 8;
    private static final int MOST_REPORTERS = 1024;

    private final ScheduledThreadPoolExecutor timer;
    private final RelaxedExecutor reporters;

    public Deadlines(ThreadFactory timerThreads, ThreadFactory reporterThreads) {
        timer = new ScheduledThreadPoolExecutor(1, timerThreads);
        timer.setRemoveOnCancelPolicy(true);
        timer.setKeepAliveTime(LINGER.toNanos(), TimeUnit.NANOSECONDS);
        timer.allowCoreThreadTimeOut(true);
        reporters = RelaxedExecutor.builder(PoolSpec.of(Algorithm.MS_QUEUE))
                .workers(PROMPT_REPORTERS)
                .maxWorkers(MOST_REPORTERS)
                .keepAlive(LINGER)
                .allowCoreTimeout(true)
                .threadFactory(reporterThreads)
                .build();
    }

    /**
     * Runs an action that never blocks, after a delay. Cancelling the result forgets the action at once.
     *
     * @throws RejectedExecutionException if closed, or if there is no thread for the timer
     */
    public Future<?> after(long nanos, Runnable action) {
        if (timer.isShutdown()) {
            throw new RejectedExecutionException("Task rejected: the executor has been shut down");
        }
        try {
            // First, so that attempts during an outage leave nothing in the queue.
            timer.prestartCoreThread();
        } catch (OutOfMemoryError e) {
            throw new RejectedExecutionException("Task rejected: could not start the thread for its timeout", e);
        }
        return timer.schedule(action, nanos, TimeUnit.NANOSECONDS);
    }

    /** Runs code that may block on another thread, or on this one if there is no other to be had. */
    public void report(Runnable report) {
        try {
            reporters.execute(report);
        } catch (RejectedExecutionException | OutOfMemoryError e) {
            report.run();
        }
    }

    /** Forgets the deadlines that have not come, and gives the reports under way a moment to finish. */
    public void close() {
        timer.shutdownNow();
        reporters.shutdown();
        try {
            var unused = reporters.awaitTermination(LINGER.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
