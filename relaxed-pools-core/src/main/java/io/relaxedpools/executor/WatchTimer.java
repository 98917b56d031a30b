package io.relaxedpools.executor;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** The one daemon thread behind an executor's {@link Watch}es. It exists only while one is armed, and a second more. */
final class WatchTimer {
    private final ScheduledThreadPoolExecutor scheduler;

    WatchTimer(String threadNamePrefix, StartedThreads started) {
        ThreadFactory threads = new PlainThreads(threadNamePrefix + "watch-", true, WatchTimer.class.getClassLoader());
        scheduler = new ScheduledThreadPoolExecutor(1, body -> started.track(threads.newThread(body)));
        scheduler.setKeepAliveTime(1, TimeUnit.SECONDS);
        scheduler.allowCoreThreadTimeOut(true);
    }

    void schedule(Runnable tick, long nanos) {
        try {
            var unused = scheduler.schedule(tick, nanos, TimeUnit.NANOSECONDS);
        } catch (RuntimeException | OutOfMemoryError e) {
            // Either the executor has terminated, or no thread could be started. In the second case the tick is
            // queued, and runs after the next schedule or ensureThread that succeeds.
        }
    }

    void ensureThread() {
        schedule(() -> {}, 0);
    }

    void close() {
        scheduler.shutdownNow();
    }
}
