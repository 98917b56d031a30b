package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.wait.Parking;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * The future of a submitted task. It counts a failure, gives up its place when it is cancelled, and lets a caller spin for it.
 *
 * @param <T> the type of the result
 */
public class TaskFuture<T> extends FutureTask<T> implements CancellableTask {
    private final WorkerPool pool;
    /** Plain: a canceller that misses it only causes a needless purge. */
    private boolean started;

    public TaskFuture(Callable<T> task, WorkerPool pool) {
        super(task);
        this.pool = pool;
    }

    @Override
    public void run() {
        started = true;
        super.run();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        pool.spinUntilDone(this, Parking.FOREVER);
        return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        pool.spinUntilDone(this, unit.toNanos(timeout));
        return super.get(timeout, unit);
    }

    @Override
    protected void setException(Throwable failure) {
        if (!isCancelled()) {
            pool.failures().count();
        }
        super.setException(failure);
    }

    @Override
    protected void done() {
        if (!started) {
            pool.backlog().taskCancelled();
        }
    }

    /**
     * Does {@code invokeAny}. The JDK's submits wrappers, and would wait for ever on a task whose wrapper a closing
     * executor has cancelled.
     */
    public static <T> T firstResult(
            Collection<? extends Callable<T>> tasks, long nanos, Executor executor, WorkerPool pool)
            throws InterruptedException, ExecutionException, TimeoutException {
        long start = System.nanoTime();
        BlockingQueue<Future<T>> ended = new LinkedBlockingQueue<>();
        List<Future<T>> futures = new ArrayList<>();
        ExecutionException failure = null;
        try {
            var unsubmitted = tasks.iterator();
            for (int outstanding = 0; outstanding > 0 || unsubmitted.hasNext(); ) {
                if (ended.isEmpty() && unsubmitted.hasNext()) {
                    TaskFuture<T> future = reportingTo(ended, unsubmitted.next(), pool);
                    futures.add(future);
                    executor.execute(future);
                    outstanding++;
                    continue;
                }
                Future<T> next = ended.poll(Parking.remaining(nanos, start), TimeUnit.NANOSECONDS);
                if (next == null) {
                    throw new TimeoutException();
                }
                outstanding--;
                try {
                    return next.get();
                } catch (ExecutionException e) {
                    failure = e;
                } catch (CancellationException e) {
                    failure = new ExecutionException(e);
                }
            }
        } finally {
            futures.forEach(future -> future.cancel(true));
        }
        if (failure == null) {
            throw new IllegalArgumentException("tasks must not be empty");
        }
        throw failure;
    }

    private static <T> TaskFuture<T> reportingTo(BlockingQueue<Future<T>> ended, Callable<T> task, WorkerPool pool) {
        return new TaskFuture<>(task, pool) {
            @Override
            protected void done() {
                ended.add(this);
                super.done();
            }
        };
    }
}
