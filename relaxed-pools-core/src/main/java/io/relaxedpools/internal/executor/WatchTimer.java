package io.relaxedpools.internal.executor;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The one daemon thread behind an executor's {@link Watch}es. It exists only while one is armed, and a second more. */
final class WatchTimer {
    private final ThreadFactory threads;
    private final StartedThreads started;
    /** Made on demand, which most executors never have. */
    @GuardedBy("this")
    private @Nullable ScheduledThreadPoolExecutor scheduler;

    @GuardedBy("this")
    private boolean closed;

    WatchTimer(ThreadFactory threads, StartedThreads started) {
        this.threads = threads;
        this.started = started;
    }

    /** Does nothing once closed. Throws if there is no thread for the tick, or no memory. */
    synchronized void schedule(Runnable tick, long nanos) {
        if (closed) {
            return;
        }
        if (scheduler == null) {
            scheduler = newScheduler();
        }
        // First, so that attempts during an outage leave nothing in the queue.
        scheduler.prestartCoreThread();
        var unused = scheduler.schedule(tick, nanos, TimeUnit.NANOSECONDS);
    }

    private ScheduledThreadPoolExecutor newScheduler() {
        var made = new ScheduledThreadPoolExecutor(1, body -> started.track(threads.newThread(body)));
        made.setKeepAliveTime(1, TimeUnit.SECONDS);
        made.allowCoreThreadTimeOut(true);
        return made;
    }

    synchronized void close() {
        closed = true;
        if (scheduler != null) {
            scheduler.shutdownNow();
        }
    }
}
