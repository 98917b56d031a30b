package io.relaxedpools;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.awaitility.Awaitility;

/** Threads and waiting for tests. Every wait is for a condition, with a limit that only a hang reaches. */
public final class Concurrently {
    public static final Duration PATIENCE = Duration.ofSeconds(60);

    private Concurrently() {}

    /** The work of one of several threads. */
    public interface Body {
        void run(int index) throws Exception;
    }

    /** A call under way on a thread of its own. */
    public record Call<T>(Thread thread, FutureTask<T> future) {
        public T result() throws InterruptedException, ExecutionException, TimeoutException {
            return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        }

        public Call<T> parked() {
            until(() -> isParked(thread));
            return this;
        }
    }

    public static <T> Call<T> start(Callable<T> body) {
        FutureTask<T> future = new FutureTask<>(body);
        Thread thread = new Thread(future);
        thread.setDaemon(true);
        thread.start();
        return new Call<>(thread, future);
    }

    /** Runs threads from a common start, and rethrows the first failure. */
    public static void run(int threads, Body body) throws Exception {
        CountDownLatch ready = new CountDownLatch(threads);
        List<Call<?>> calls = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            int index = i;
            calls.add(start(() -> {
                ready.countDown();
                ready.await();
                body.run(index);
                return null;
            }));
        }
        for (Call<?> call : calls) {
            call.result();
        }
    }

    public static boolean isParked(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    }

    public static void until(Callable<Boolean> condition) {
        Awaitility.await()
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .atMost(PATIENCE)
                .until(condition);
    }

    /** Waits for a latch from code that cannot throw; an interrupt ends the wait and stays set. */
    public static void pass(CountDownLatch latch) {
        try {
            assertThat(latch.await(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .as("latch opened")
                    .isTrue();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    public static void untilCollected(List<? extends WeakReference<?>> references) {
        until(() -> {
            System.gc();
            return references.stream().allMatch(reference -> reference.refersTo(null));
        });
    }
}
