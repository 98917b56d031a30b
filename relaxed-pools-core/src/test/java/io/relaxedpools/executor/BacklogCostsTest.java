package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.Tap;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a large backlog costs in threads, steps and memory, and that its counts are exact. */
class BacklogCostsTest extends ExecutorFixture {
    private static final int KEYS = 200_000;

    @Test
    void drainingOneKeyStartsNoMoreThreadsThanThereAreWorkers() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(4));
        executor.pause();
        for (int i = 0; i < 2_000; i++) {
            executor.forKey("one").execute(Thread::yield);
        }
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(2_000);
        assertThat(threads).hasSizeBetween(1, 4);
    }

    @ParameterizedTest
    @EnumSource
    void aTaskThatCancelsItsSubtasksPaysAFewStepsForEach(Algorithm algorithm) throws Exception {
        Tap tap = new Tap();
        RelaxedExecutor executor = build(builder(tap.spec(algorithm)).workers(1));
        int subtasks = 60_000;
        get(executor.submit(() -> {
            for (int i = 0; i < subtasks; i++) {
                executor.submit(() -> {}).cancel(false);
            }
        }));
        assertThat(tap.count(Tap.Point.BEFORE_STEP) + tap.skipped()).isBetween(1L, 20L * subtasks);
    }

    enum Ending {
        RUN,
        CANCEL,
        STOP
    }

    @ParameterizedTest
    @EnumSource
    void keysLeaveNothingBehindHoweverTheirTasksEnd(Ending ending) throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(4));
        executor.pause();
        long before = heapInUse();
        submitAndEnd(executor, ending);
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(executor.stats().size()).isZero();
        assertThat(heapInUse() - before).isLessThan(10L * KEYS);
    }

    private static void submitAndEnd(RelaxedExecutor executor, Ending ending) {
        List<Future<?>> futures = new ArrayList<>();
        for (int i = 0; i < 2 * KEYS; i++) {
            var task = executor.newTaskFor(() -> null);
            futures.add(task);
            executor.forKey(i / 2).execute(task);
        }
        assertThat(executor.stats().size()).isEqualTo(2 * KEYS);
        switch (ending) {
            case RUN -> executor.resume();
            case CANCEL -> futures.forEach(future -> future.cancel(false));
            case STOP -> assertThat(executor.shutdownNow()).hasSize(2 * KEYS);
        }
    }

    private static long heapInUse() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    @Test
    void aFirstCapacityIsExactAfterAResizeBesideARunningKey() throws Exception {
        for (int round = 0; round < 300; round++) {
            RelaxedExecutor executor = build(builder(SALSA).workers(4));
            occupy(executor, 4).countDown();
            CountDownLatch started = new CountDownLatch(1);
            CountDownLatch release = new CountDownLatch(1);
            executor.forKey("key").execute(() -> {
                started.countDown();
                Concurrently.pass(release);
            });
            Concurrently.pass(started);
            executor.resize(2, 2);
            executor.setCapacity(17);
            release.countDown();
            assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
            executor.pause();
            assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
            int fitted = 0;
            while (offer(executor, () -> {})) {
                fitted++;
            }
            assertThat(fitted).as("round %d", round).isEqualTo(17);
            finish(executor);
        }
    }

    @Test
    void workersThatWakeInAPauseBringNoPlaces() {
        for (int round = 0; round < 100; round++) {
            RelaxedExecutor executor = build(builder(SALSA.withCapacity(3)).workers(4));
            occupy(executor, 4).countDown();
            Concurrently.until(() -> executor.stats().activeWorkers() == 0);
            executor.pause();
            int fitted = 0;
            for (int i = 0; i < 50; i++) {
                executor.resize(4, 4);
                fitted += offer(executor, () -> {}) ? 1 : 0;
            }
            assertThat(fitted).as("round %d", round).isEqualTo(3);
            executor.shutdown();
        }
    }

    @Test
    void readingTheCountsWalksNothing() {
        Tap tap = new Tap();
        RelaxedExecutor executor = build(builder(tap.spec().withCapacity(1_000)).workers(1));
        executor.pause();
        for (int i = 0; i < 900; i++) {
            var task = executor.newTaskFor(() -> null);
            executor.forKey(i % 300).execute(task);
            if (i % 9 == 0) {
                task.cancel(false);
            }
        }
        long walks = tap.count(Tap.Point.BEFORE_WALK);
        assertThat(executor.stats().size()).isEqualTo(800);
        assertThat(executor.stats().remainingCapacity()).isEqualTo(200);
        assertThat(tap.count(Tap.Point.BEFORE_WALK)).isEqualTo(walks);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noMoreAreEverSaidToWaitThanTheCapacity(boolean keyed) throws Exception {
        RelaxedExecutor executor = build(builder(PoolSpec.of(Algorithm.SALSA).withCapacity(16))
                .overload(Overload.BLOCK)
                .workers(4));
        AtomicBoolean over = new AtomicBoolean();
        var reader = Concurrently.start(() -> {
            long most = 0;
            while (!over.get()) {
                most = Math.max(most, executor.stats().size());
            }
            return most;
        });
        Concurrently.run(4, index -> {
            for (int i = 0; i < 10_000; i++) {
                (keyed ? executor.forKey(i % 5) : executor).execute(() -> {});
            }
        });
        over.set(true);
        assertThat(reader.result()).isBetween(1L, 16L);
    }
}
