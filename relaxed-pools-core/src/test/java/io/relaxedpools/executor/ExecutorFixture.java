package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;

/** Builds executors whose threads and uncaught exceptions a test can see, and checks that each ends cleanly. */
public abstract class ExecutorFixture {
    protected static final PoolSpec SALSA = PoolSpec.of(Algorithm.SALSA);

    protected final Queue<Thread> threads = new ConcurrentLinkedQueue<>();
    protected final Queue<Throwable> uncaught = new ConcurrentLinkedQueue<>();
    private final List<RelaxedExecutor> executors = new ArrayList<>();

    protected Thread newThread(Runnable body) {
        Thread thread = new Thread(body);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((unused, failure) -> uncaught.add(failure));
        threads.add(thread);
        return thread;
    }

    protected RelaxedExecutorBuilder builder(PoolSpec spec) {
        return RelaxedExecutor.builder(spec).threadFactory(this::newThread);
    }

    protected RelaxedExecutor build(RelaxedExecutorBuilder builder) {
        RelaxedExecutor executor = builder.build();
        executors.add(executor);
        return executor;
    }

    protected static Engine engineOf(RelaxedExecutor executor) {
        return Engine.behind(executor.stats());
    }

    protected static WorkerPool poolOf(RelaxedExecutor executor) {
        return ((SpringEngine) engineOf(executor)).parts().pool;
    }

    /** Blocks that many workers until the returned latch is counted down. */
    protected static CountDownLatch occupy(RelaxedExecutor executor, int workers) {
        CountDownLatch started = new CountDownLatch(workers);
        CountDownLatch release = new CountDownLatch(1);
        for (int i = 0; i < workers; i++) {
            executor.execute(() -> {
                started.countDown();
                Concurrently.pass(release);
            });
        }
        Concurrently.pass(started);
        return release;
    }

    protected static boolean offer(RelaxedExecutor executor, Runnable task) {
        try {
            executor.execute(task);
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }

    protected static <T> T get(Future<T> future) throws Exception {
        return future.get(Concurrently.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    protected static void finish(RelaxedExecutor executor) throws InterruptedException {
        executor.shutdown();
        assertThat(executor.awaitTermination(Concurrently.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("%s terminated", executor)
                .isTrue();
    }

    @AfterEach
    void everyExecutorEndsWithoutAThreadOrAnUnexpectedFailure() throws InterruptedException {
        for (RelaxedExecutor executor : executors) {
            executor.shutdownNow();
            finish(executor);
        }
        assertThat(threads).noneMatch(Thread::isAlive);
        assertThat(uncaught).isEmpty();
    }
}
