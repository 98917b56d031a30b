package io.relaxedpools.spring.internal.task;

import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** One key of an executor as an {@link ExecutorService}, the only type that the JDK puts behind a class of its own. */
final class KeyedService extends AbstractExecutorService {
    private final Executor key;
    private final ExecutorService whole;

    KeyedService(Executor key, ExecutorService whole) {
        this.key = key;
        this.whole = whole;
    }

    @Override
    public void execute(Runnable task) {
        key.execute(task);
    }

    @Override
    public void shutdown() {
        whole.shutdown();
    }

    @Override
    public List<Runnable> shutdownNow() {
        return whole.shutdownNow();
    }

    @Override
    public boolean isShutdown() {
        return whole.isShutdown();
    }

    @Override
    public boolean isTerminated() {
        return whole.isTerminated();
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        return whole.awaitTermination(timeout, unit);
    }
}
