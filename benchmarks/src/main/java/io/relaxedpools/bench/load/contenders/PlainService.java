package io.relaxedpools.bench.load.contenders;

import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Lets a load use an executor that has no life cycle. Each load waits for its tasks before it shuts down. */
public final class PlainService extends AbstractExecutorService {
    private final Executor executor;
    private final Runnable stop;
    private volatile boolean shutDown;

    public PlainService(Executor executor, Runnable stop) {
        this.executor = executor;
        this.stop = stop;
    }

    @Override
    public void execute(Runnable task) {
        executor.execute(task);
    }

    @Override
    public void shutdown() {
        shutDown = true;
        stop.run();
    }

    @Override
    public List<Runnable> shutdownNow() {
        shutdown();
        return List.of();
    }

    @Override
    public boolean isShutdown() {
        return shutDown;
    }

    @Override
    public boolean isTerminated() {
        return shutDown;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
        return shutDown;
    }
}
