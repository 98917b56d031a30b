package io.relaxedpools.bench.load.contenders;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Our executor with a capacity and an overload policy, and the {@link ThreadPoolExecutor} that does the same. */
public final class BoundedExecutors {
    private BoundedExecutors() {}

    public static ExecutorService open(String name, int workers, int capacity, Overload overload) {
        return switch (name) {
            case Contenders.THREAD_POOL ->
                threadPool(
                        workers,
                        capacity == 0 ? new SynchronousQueue<>() : new LinkedBlockingQueue<>(capacity),
                        overload);
            case Contenders.THREAD_POOL_ARRAY -> threadPool(workers, new ArrayBlockingQueue<>(capacity), overload);
            default ->
                RelaxedExecutor.builder(Specs.parse(name).withCapacity(capacity))
                        .workers(workers)
                        .overload(overload)
                        .build();
        };
    }

    private static ExecutorService threadPool(int workers, BlockingQueue<Runnable> queue, Overload overload) {
        RejectedExecutionHandler handler = switch (overload) {
            case REJECT -> BoundedExecutors::reject;
            case CALLER_RUNS -> new ThreadPoolExecutor.CallerRunsPolicy();
            case BLOCK -> BoundedExecutors::put;
        };
        return new ThreadPoolExecutor(workers, workers, 0, TimeUnit.SECONDS, queue, handler);
    }

    /** Not {@code AbortPolicy}, whose message takes the pool's lock to describe it. */
    private static void reject(Runnable task, ThreadPoolExecutor executor) {
        throw new RejectedExecutionException("Task rejected");
    }

    private static void put(Runnable task, ThreadPoolExecutor executor) {
        try {
            executor.getQueue().put(task);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RejectedExecutionException(e);
        }
    }
}
