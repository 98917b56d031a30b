package com.example.comparison.support;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.awaitility.Awaitility;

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

    public static Future<Void> onNewThread(Runnable work) {
        FutureTask<Void> task = new FutureTask<>(work, null);
        start(task);
        return task;
    }

    /** Does the work on a new thread, and returns when that has ended or waits. */
    public static void blockedOrEnded(Runnable work) {
        Thread thread = start(new FutureTask<>(work, null));
        Awaitility.await()
                .pollInterval(Duration.ofMillis(1))
                .atMost(Duration.ofSeconds(LIMIT_SECONDS))
                .until(() -> thread.getState() != Thread.State.RUNNABLE && thread.getState() != Thread.State.BLOCKED);
    }

    private static Thread start(Runnable task) {
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        return thread;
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
