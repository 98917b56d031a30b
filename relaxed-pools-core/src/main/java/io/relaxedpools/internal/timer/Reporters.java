package io.relaxedpools.internal.timer;

import java.lang.System.Logger.Level;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Runs what the {@link Timer} must not, since it may block: a future's callbacks, a logger, and an interrupt, which closes
 * the channel that its thread is reading. The threads grow in number while reports wait, and end a second after their last.
 */
public final class Reporters implements Executor {
    private static final int PROMPT = 4;
    private static final int MOST = 1_024;
    private static final long TICK_NANOS = 10_000_000;

    private final Timer timer;
    private final ThreadFactory threads;
    private final AtomicBoolean watched = new AtomicBoolean();
    /** Made for the first report. */
    private volatile @Nullable ThreadPoolExecutor pool;
    /** Confined to the timer. */
    private long completed;

    public Reporters(Timer timer, ThreadFactory threads) {
        this.timer = timer;
        this.threads = threads;
    }

    /** Logs on the caller's thread, without letting a broken logger disturb the executor. */
    public static void warn(String message, Throwable detail) {
        try {
            System.getLogger("io.relaxedpools.executor.RelaxedExecutor").log(Level.WARNING, message, detail);
        } catch (RuntimeException | Error e) {
            // There is nowhere left to report it.
        }
    }

    /** Runs the report on another thread, or on this one if there is no other to be had. */
    @Override
    public void execute(Runnable report) {
        ThreadPoolExecutor made = pool;
        try {
            made = made != null ? made : makePool();
            made.execute(report);
        } catch (RejectedExecutionException | OutOfMemoryError e) {
            if (made != null) {
                made.remove(report);
            }
            report.run();
            return;
        }
        watch(made);
    }

    @SuppressWarnings("ErroneousThreadPoolConstructorChecker") // the core size is raised, up to the maximum
    private synchronized ThreadPoolExecutor makePool() {
        ThreadPoolExecutor made = pool;
        if (made == null) {
            made = new ThreadPoolExecutor(PROMPT, MOST, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), threads);
            made.allowCoreThreadTimeOut(true);
            pool = made;
        }
        return made;
    }

    private void watch(ThreadPoolExecutor made) {
        if (!made.getQueue().isEmpty() && watched.compareAndSet(false, true)) {
            try {
                timer.after(TICK_NANOS, () -> growIfBlocked(made));
            } catch (RuntimeException | Error e) {
                watched.set(false);
            }
        }
    }

    private void growIfBlocked(ThreadPoolExecutor made) {
        try {
            long before = completed;
            completed = made.getCompletedTaskCount();
            int size = made.getPoolSize();
            if (!made.getQueue().isEmpty() && completed - before < size) {
                // The larger size starts threads for the reports that wait now, and is not kept for later bursts.
                made.setCorePoolSize(Math.min(MOST, PROMPT + size + size / 2));
                made.setCorePoolSize(PROMPT);
            }
        } finally {
            watched.set(false);
            watch(made);
        }
    }

    /** Lets the reports that are under way finish. */
    public void close() {
        ThreadPoolExecutor made = pool;
        if (made != null) {
            made.shutdown();
        }
    }
}
