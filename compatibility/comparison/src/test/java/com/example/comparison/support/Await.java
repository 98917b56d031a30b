package com.example.comparison.support;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;

/** Waits that fail the test rather than hang it. No passing test waits out the limit. */
public final class Await {
    static final int LIMIT_SECONDS = 30;

    private Await() {}

    public static <T> T result(Future<T> future) {
        return call(() -> future.get(LIMIT_SECONDS, SECONDS));
    }

    public static <T> T next(BlockingQueue<T> queue) {
        T item = call(() -> queue.poll(LIMIT_SECONDS, SECONDS));
        assertThat(item).as("the awaited report").isNotNull();
        return item;
    }

    static <T> T call(Callable<T> wait) {
        try {
            return wait.call();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError("Interrupted while waiting", e);
        } catch (Exception e) {
            throw new AssertionError("The awaited work failed or did not end", e);
        }
    }
}
