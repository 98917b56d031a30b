package io.relaxedpools.bench.load.sizing;

import com.netflix.concurrency.limits.Limit;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A JDK pool whose size follows a limit of Netflix's concurrency-limits, to which a task that fails is a drop. */
final class LimitedPool extends ThreadPoolExecutor {
    private final Limit limit;
    private final AtomicInteger running = new AtomicInteger();
    private static final ThreadLocal<long[]> START_AND_RUNNING = ThreadLocal.withInitial(() -> new long[2]);

    LimitedPool(Limit limit) {
        super(limit.getLimit(), limit.getLimit(), 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>());
        this.limit = limit;
        limit.notifyOnChange(this::resize);
    }

    private synchronized void resize(int size) {
        setMaximumPoolSize(Math.max(size, getMaximumPoolSize()));
        setCorePoolSize(size);
        setMaximumPoolSize(size);
    }

    @Override
    protected void beforeExecute(Thread thread, Runnable task) {
        long[] own = START_AND_RUNNING.get();
        own[0] = System.nanoTime();
        own[1] = running.incrementAndGet();
    }

    @Override
    protected void afterExecute(Runnable task, @Nullable Throwable thrown) {
        long[] own = START_AND_RUNNING.get();
        running.decrementAndGet();
        limit.onSample(own[0], System.nanoTime() - own[0], (int) own[1], thrown != null || hasFailed(task));
    }

    private static boolean hasFailed(Runnable task) {
        try {
            if (task instanceof Future<?> future) {
                future.get();
            }
            return false;
        } catch (Exception e) {
            return true;
        }
    }
}
