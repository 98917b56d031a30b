package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class OverloadTest extends ExecutorFixture {
    private CountDownLatch release;

    private RelaxedExecutor full(int capacity, Overload overload, Duration blockTimeout) {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(capacity))
                .workers(1)
                .overload(overload)
                .blockTimeout(blockTimeout));
        release = occupy(executor, 1);
        for (int i = 0; i < capacity; i++) {
            executor.execute(() -> {});
        }
        return executor;
    }

    @Test
    void callerRunsRunsTheTaskInTheSubmitter() throws Exception {
        RelaxedExecutor executor = full(1, Overload.CALLER_RUNS, Duration.ZERO);
        assertThat(get(executor.submit(Thread::currentThread))).isSameAs(Thread.currentThread());
        assertThat(executor.stats().rejected()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void blockWaitsForRoom(int capacity) throws Exception {
        RelaxedExecutor executor = full(capacity, Overload.BLOCK, Duration.ofDays(1));
        Call<Future<String>> submitter =
                start(() -> executor.submit(() -> "ran")).parked();
        release.countDown();
        assertThat(get(submitter.result())).isEqualTo("ran");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void manyBlockedSubmittersAllGetThrough(int capacity) throws Exception {
        RelaxedExecutor executor = full(capacity, Overload.BLOCK, Duration.ofDays(1));
        release.countDown();
        Concurrently.run(4, thread -> {
            for (int i = 0; i < 500; i++) {
                executor.execute(() -> {});
            }
        });
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(2_001 + capacity);
    }

    @Test
    void blockRejectsOnTimeoutInterruptAndShutdown() {
        assertThatThrownBy(() -> full(1, Overload.BLOCK, Duration.ofMillis(5)).execute(() -> {}))
                .isInstanceOf(RejectedExecutionException.class)
                .hasMessageContaining("capacity of 1 waiting tasks after PT0.005S");

        RelaxedExecutor executor = full(1, Overload.BLOCK, Duration.ofDays(1));
        Call<?> interrupted = start(() -> executor.submit(() -> {})).parked();
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("interrupted");

        Call<?> first = start(() -> executor.submit(() -> {})).parked();
        Call<?> second = start(() -> executor.submit(() -> {})).parked();
        executor.shutdown();
        assertThatThrownBy(first::result).hasMessageContaining("shut down");
        assertThatThrownBy(second::result).hasMessageContaining("shut down");
    }

    @ParameterizedTest
    @EnumSource
    void everyPolicyRejectsAfterShutdown(Overload overload) {
        RelaxedExecutor executor = full(1, overload, Duration.ofDays(1));
        executor.shutdown();
        assertThatThrownBy(() -> executor.execute(() -> {}))
                .isInstanceOf(RejectedExecutionException.class)
                .hasMessageContaining("shut down");
        assertThat(executor.stats().rejected()).isEqualTo(1);
    }

    @Test
    void theExecutorGrowsToItsMaximumBeforeItRejects() {
        RelaxedExecutor executor =
                build(builder(SALSA.withCapacity(1)).workers(1).maxWorkers(4));
        occupy(executor, 4);
        executor.execute(() -> {});
        assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void aLimitImposedOnABacklogCountsItAndBecomesExact() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1));
        executor.pause();
        for (int i = 0; i < 8; i++) {
            executor.execute(() -> {});
        }
        executor.setCapacity(10);
        assertThat(fill(executor)).isEqualTo(2);
        executor.resume();
        until(() -> executor.stats().completed() == 10);
        executor.pause();
        assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
        assertThat(fill(executor)).isEqualTo(10);
        executor.setCapacity(13);
        assertThat(fill(executor)).isEqualTo(3);
        assertThat(executor.spec().capacity()).isEqualTo(13);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, Integer.MAX_VALUE})
    void tasksThatCameWhileALimitWasLiftedCountWhenItReturns(int builtWith) {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(builtWith)).workers(1));
        executor.pause();
        executor.setCapacity(Integer.MAX_VALUE);
        assertThat(executor.stats().remainingCapacity()).isEqualTo(Integer.MAX_VALUE);
        Runnable task = () -> {};
        for (int i = 0; i < 8; i++) {
            executor.execute(task);
        }
        executor.setCapacity(10);
        assertThat(fill(executor)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, Integer.MAX_VALUE})
    void aLimitThatIsLiftedAndImposedAgainCountsNoTaskTwice(int builtWith) {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(builtWith)).workers(2));
        executor.setCapacity(0);
        occupy(executor, 1);
        executor.setCapacity(Integer.MAX_VALUE);
        executor.setCapacity(0);
        occupy(executor, 1);
        assertThat(fill(executor)).isZero();
    }

    private static int fill(RelaxedExecutor executor) {
        int room = executor.stats().remainingCapacity();
        for (int i = 0; i < room; i++) {
            executor.execute(() -> {});
        }
        assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        return room;
    }
}
