package com.example.released;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** The package {@code io.relaxedpools.executor}. */
final class ExecutorApi {
    private static final Callable<String> THREAD_NAME =
            () -> Thread.currentThread().getName();

    private ExecutorApi() {}

    static void use() throws Exception {
        runAndResize();
        for (Overload overload : List.of(Overload.REJECT, Overload.CALLER_RUNS, Overload.BLOCK)) {
            overload(overload);
        }
    }

    private static RelaxedExecutorBuilder oneWorker() {
        return RelaxedExecutor.builder(PoolSpec.of(Algorithm.K_FIFO).withCapacity(1))
                .workers(1)
                .maxWorkers(1);
    }

    private static void runAndResize() throws Exception {
        try (RelaxedExecutor executor = oneWorker()
                .keepAlive(Duration.ofMinutes(5))
                .allowCoreTimeout(false)
                .stuckAfter(Duration.ofHours(1))
                .affinity(Affinity.NONE)
                .threadNamePrefix("old-")
                .build()) {
            String thread = executor.submit(THREAD_NAME).get();
            Expect.that(thread.startsWith("old-"), "ran on " + thread);
            Expect.equal(true, executor.awaitQuiescence(Duration.ofMinutes(1)));
            ExecutorStats stats = executor.stats();
            Expect.equal(List.of(1L, 0L, 0L), List.of(stats.completed(), stats.failed(), stats.stuck()));
            Expect.equal(List.of(1, 0, 0), List.of(stats.liveWorkers(), stats.activeWorkers(), stats.stuckNow()));
            ExecutorStats.WorkerStats worker = stats.workers().get(0);
            Expect.equal(List.of(thread, 1L, false), List.of(worker.name(), worker.completed(), worker.isActive()));

            executor.resize(2, 3);
            executor.setCapacity(7);
            executor.setK(8);
            Expect.equal(
                    List.of(2, 3, 7, 8),
                    List.of(
                            executor.workers(),
                            executor.maxWorkers(),
                            executor.spec().capacity(),
                            stats.k()));
            executor.pause();
            Expect.equal(true, executor.isPaused());
            executor.resume();
            Expect.equal("done", executor.invokeAny(List.of(() -> "done")));
            executor.shutdown();
            Expect.equal(true, executor.awaitTermination(1, TimeUnit.MINUTES));
            Expect.equal(List.of(), executor.shutdownNow());
        }
    }

    private static void overload(Overload overload) throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        try (RelaxedExecutor executor = oneWorker()
                .overload(overload)
                .blockTimeout(Duration.ofMillis(1))
                .threadFactory(task -> new Thread(task, "own"))
                .build()) {
            Future<Boolean> running = executor.submit(() -> {
                started.countDown();
                return release.await(1, TimeUnit.MINUTES);
            });
            started.await();
            Future<String> waiting = executor.submit(THREAD_NAME);
            Expect.equal(0, executor.stats().remainingCapacity());
            if (overload == Overload.CALLER_RUNS) {
                Expect.equal(THREAD_NAME.call(), executor.submit(THREAD_NAME).get());
            } else {
                Expect.thrown(RejectedExecutionException.class, () -> executor.execute(() -> {}));
                Expect.equal(1L, executor.stats().rejected());
            }
            release.countDown();
            Expect.equal(List.of(true, "own"), List.of(running.get(), waiting.get()));
        }
    }
}
