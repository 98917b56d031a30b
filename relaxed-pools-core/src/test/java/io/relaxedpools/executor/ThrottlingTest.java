package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.PoolSpec;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What happens just when wake-ups are being saved. No outcome depends on a time. */
class ThrottlingTest extends ExecutorFixture {
    private static final int WORKERS = 4;

    private RelaxedExecutorBuilder workers(Algorithm algorithm) {
        return builder(PoolSpec.of(algorithm)).workers(WORKERS).allowCoreTimeout(false);
    }

    /** Joins chains of short stages until one finds the executor throttled, and has that stage run the action. */
    private static void whileThrottled(RelaxedExecutor executor, Executor way, Runnable action) throws Exception {
        long start = System.nanoTime();
        for (boolean acted = false; !acted; ) {
            assertThat(System.nanoTime() - start).as("never throttled").isLessThan(Concurrently.PATIENCE.toNanos());
            acted = chain(executor, way, action);
        }
    }

    private static boolean chain(RelaxedExecutor executor, Executor way, Runnable ifThrottled) throws Exception {
        return get(CompletableFuture.runAsync(() -> {}, way)
                .thenRunAsync(() -> {}, way)
                .thenApplyAsync(
                        unused -> {
                            boolean throttled = poolOf(executor).states().isThrottled();
                            if (throttled) {
                                ifThrottled.run();
                            }
                            return throttled;
                        },
                        way));
    }

    private static void blockUntilAllWorkersMeet(Executor way) {
        CountDownLatch together = new CountDownLatch(WORKERS - 1);
        for (int i = 1; i < WORKERS; i++) {
            way.execute(() -> {
                together.countDown();
                pass(together);
            });
        }
        pass(together);
    }

    @ParameterizedTest
    @EnumSource
    void tasksBehindALeadThatBlocksGetEveryWorker(Algorithm algorithm) throws Exception {
        RelaxedExecutor executor = build(workers(algorithm));
        for (int i = 0; i < 10; i++) {
            whileThrottled(executor, executor, () -> blockUntilAllWorkersMeet(executor));
        }
    }

    @Test
    void soDoThoseOfAGroup() throws Exception {
        RelaxedExecutor executor = build(workers(Algorithm.SALSA).fair());
        TaskGroup group = executor.group(GroupSpec.of("group"));
        for (int i = 0; i < 10; i++) {
            whileThrottled(executor, group, () -> blockUntilAllWorkersMeet(group));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCapacityEndsItSinceTasksWouldBeRefusedBesideSleepingWorkers(boolean ofAGroup) throws Exception {
        RelaxedExecutor executor = build(workers(Algorithm.SALSA));
        whileThrottled(executor, executor, () -> {});
        if (ofAGroup) {
            var unused = executor.group(GroupSpec.of("group").withCapacity(100));
        } else {
            executor.setCapacity(100);
        }
        until(() -> threads.stream().allMatch(thread -> thread.getState() == Thread.State.WAITING));
        for (int i = 0; i < 5_000; i++) {
            assertThat(chain(executor, executor, () -> {})).isFalse();
        }
    }

    @Test
    void besideALeadThatHangsNoTimerIsLeftAndNothingIsThrottled() throws Exception {
        RelaxedExecutor executor = build(workers(Algorithm.SALSA));
        whileThrottled(executor, executor, () -> {
            // WAITING, unlike TIMED_WAITING, ends only when another thread says so.
            until(() -> threads.stream()
                    .allMatch(thread ->
                            thread.equals(Thread.currentThread()) || thread.getState() == Thread.State.WAITING));
            assertThat(poolOf(executor).states().isThrottled()).isFalse();
        });
        until(() -> threads.stream().allMatch(thread -> thread.getState() == Thread.State.WAITING));
    }

    @Test
    void aShutdownRunsWhatWaitsAndEndsTheStandby() throws Exception {
        RelaxedExecutor executor = build(workers(Algorithm.SALSA));
        CountDownLatch ran = new CountDownLatch(1);
        whileThrottled(executor, executor, () -> {
            executor.execute(ran::countDown);
            executor.shutdown();
            pass(ran);
        });
        assertThat(executor.awaitTermination(Concurrently.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .isTrue();
    }
}
