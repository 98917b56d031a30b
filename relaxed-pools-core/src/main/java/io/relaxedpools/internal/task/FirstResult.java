package io.relaxedpools.internal.task;

import io.relaxedpools.internal.wait.Parking;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/**
 * Does {@code invokeAny}. The JDK's submits wrappers, and would wait for ever on a task whose wrapper a closing executor
 * has cancelled.
 */
public final class FirstResult {
    private FirstResult() {}

    public static <T> T of(
            Collection<? extends Callable<T>> tasks, long nanos, Function<Callable<T>, CompletableFuture<T>> submit)
            throws InterruptedException, ExecutionException, TimeoutException {
        long start = System.nanoTime();
        BlockingQueue<Future<T>> ended = new LinkedBlockingQueue<>();
        List<Future<T>> futures = new ArrayList<>();
        ExecutionException failure = null;
        try {
            var unsubmitted = tasks.iterator();
            for (int outstanding = 0; outstanding > 0 || unsubmitted.hasNext(); ) {
                if (ended.isEmpty() && unsubmitted.hasNext()) {
                    CompletableFuture<T> future = submit.apply(unsubmitted.next());
                    futures.add(future);
                    var unused = future.whenComplete((result, thrown) -> ended.add(future));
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
}
