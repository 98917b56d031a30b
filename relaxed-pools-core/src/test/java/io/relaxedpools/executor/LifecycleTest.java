package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LifecycleTest extends ExecutorFixture {

    @Test
    void shutdownRunsEveryAcceptedTaskEvenFromAPause() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(2));
        executor.pause();
        for (int i = 0; i < 100; i++) {
            executor.execute(() -> {});
        }
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(executor.stats().size()).isEqualTo(100);
        executor.close();
        assertThat(executor.isTerminated()).isTrue();
        assertThat(executor.stats().completed()).isEqualTo(100);
    }

    @Test
    void shutdownNowInterruptsWhatRunsAndHandsBackTheVeryTasksThatWait() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(5)).workers(1));
        occupy(executor, 1);
        Runnable waiting = () -> {};
        executor.execute(waiting);
        assertThat(executor.awaitTermination(1, TimeUnit.MILLISECONDS)).isFalse();
        assertThat(executor.shutdownNow()).containsExactly(waiting);
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(1);
    }

    @Test
    void anInterruptedCloseCancelsWhatDidNotRun() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1));
        occupy(executor, 1);
        Future<?> waiting = executor.submit(() -> {});
        Call<Boolean> closer = start(() -> {
                    executor.close();
                    return Thread.interrupted();
                })
                .parked();
        closer.thread().interrupt();
        assertThat(closer.result()).isTrue();
        assertThat(waiting).isCancelled();
    }

    @Test
    void aTaskCanCloseItsOwnExecutorAndTheRestStillRun() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1));
        executor.pause();
        Future<?> closer = executor.submit(executor::close);
        Future<Boolean> later = executor.submit(Thread::interrupted);
        executor.resume();
        get(closer);
        assertThat(get(later)).isFalse();
        Concurrently.until(executor::isTerminated);
    }

    @Test
    void quiescenceWaitsForRunningTasksAndForWhatTheySubmit() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(3));
        CountDownLatch release = occupy(executor, 1);
        assertThat(executor.awaitQuiescence(Duration.ofMillis(2))).isFalse();
        AtomicInteger left = new AtomicInteger(50_000);
        executor.execute(new Runnable() {
            @Override
            public void run() {
                if (left.decrementAndGet() > 0) {
                    executor.execute(this);
                }
            }
        });
        release.countDown();
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(left).hasValue(0);
    }

    @Test
    void aFutureCarriesItsTasksFailureAndTheFailureIsCounted() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA));
        Callable<String> failing = () -> {
            throw new IllegalStateException("planned");
        };
        List<Future<String>> futures = executor.invokeAll(List.of(failing, () -> "fine"));
        assertThatThrownBy(futures.get(0)::get).hasCauseInstanceOf(IllegalStateException.class);
        assertThat(futures.get(1).get()).isEqualTo("fine");
        assertThat(executor.stats().failed()).isEqualTo(1);
        assertThat(executor.invokeAny(List.of(failing, () -> "fine"))).isEqualTo("fine");
    }
}
