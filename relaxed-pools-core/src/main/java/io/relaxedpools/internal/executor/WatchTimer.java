package io.relaxedpools.internal.executor;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** The one daemon thread behind an executor's {@link Watch}es. It exists only while one is armed, and a second more. */
final class WatchTimer {
    private final ScheduledThreadPoolExecutor scheduler;

    WatchTimer(ThreadFactory threads, StartedThreads started) {
        scheduler = new ScheduledThreadPoolExecutor(1, body -> started.track(threads.newThread(body)));
        scheduler.setKeepAliveTime(1, TimeUnit.SECONDS);
        scheduler.allowCoreThreadTimeOut(true);
    }

    /** Throws if there is no thread for the tick, or no memory. */
    void schedule(Runnable tick, long nanos) {
        // First, so that attempts during an outage leave nothing in the queue.
        scheduler.prestartCoreThread();
        try {
            var unused = scheduler.schedule(tick, nanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException e) {
            // The executor has terminated.
        }
    }

    void close() {
        scheduler.shutdownNow();
    }
}
