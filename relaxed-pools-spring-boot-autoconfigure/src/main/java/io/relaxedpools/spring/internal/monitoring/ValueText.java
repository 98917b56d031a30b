package io.relaxedpools.spring.internal.monitoring;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.springframework.util.StringUtils;

/**
 * Turns keys and tenants into text, in bounded time. The user's {@code toString()} may fail, or wait for the very lock or
 * connection that the incident is about, so it runs on a thread of its own.
 */
final class ValueText {
    private static final int MOST_CHARACTERS = 200;
    private static final int MOST_THREADS = 4;
    private static final long PATIENCE_MILLIS = 1_000;

    private final Semaphore threads = new Semaphore(MOST_THREADS);

    String of(Object value) {
        if (value instanceof String || value instanceof Long || value instanceof Integer) {
            return StringUtils.truncate(value.toString(), MOST_CHARACTERS);
        }
        try {
            return ask(value);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return substitute(value, "was not waited for");
        } catch (ExecutionException e) {
            return substitute(value, "failed");
        } catch (TimeoutException e) {
            return substitute(value, "gave no answer");
        }
    }

    private String ask(Object value) throws InterruptedException, ExecutionException, TimeoutException {
        if (!threads.tryAcquire()) {
            throw new TimeoutException();
        }
        FutureTask<String> text = new FutureTask<>(() -> {
            try {
                return StringUtils.truncate(value.toString(), MOST_CHARACTERS);
            } finally {
                threads.release();
            }
        });
        try {
            Thread thread = new Thread(text, "relaxedpools-to-string");
            thread.setDaemon(true);
            thread.start();
        } catch (OutOfMemoryError e) {
            threads.release();
            throw new ExecutionException(e);
        }
        return text.get(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    private static String substitute(Object value, String outcome) {
        return "(the toString() of a " + value.getClass().getName() + " " + outcome + ")";
    }
}
