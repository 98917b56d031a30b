package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.Footprint;
import io.relaxedpools.Tap;
import io.relaxedpools.Variant;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A future that is cancelled while it waits gives up its place and its memory. */
class CancellationTest extends ExecutorFixture {

    private static List<Future<?>> submit(RelaxedExecutor executor, int tasks) {
        return new ArrayList<>(Stream.<Future<?>>generate(() -> executor.submit(() -> {}))
                .limit(tasks)
                .toList());
    }

    @ParameterizedTest
    @MethodSource("io.relaxedpools.Variant#all")
    void exactlyAsManyTasksFitAsWereCancelled(Variant variant) throws Exception {
        RelaxedExecutor executor =
                build(builder(variant.spec().withCapacity(50)).workers(1));
        CountDownLatch release = occupy(executor, 1);
        List<Future<?>> waiting = submit(executor, 50);
        for (int count : new int[] {50, 1, 7}) {
            for (int i = 0; i < count; i++) {
                assertThat(waiting.remove(waiting.size() / 2).cancel(i % 2 == 0))
                        .isTrue();
            }
            waiting.addAll(submit(executor, count));
            assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        }
        waiting.remove(0).cancel(false);
        assertThat(executor.stats().remainingCapacity()).isEqualTo(1);
        release.countDown();
        finish(executor);
        assertThat(waiting).allMatch(future -> future.isDone() && !future.isCancelled());
    }

    @Test
    void aCancellationWakesABlockedSubmitter() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(50))
                .workers(1)
                .overload(Overload.BLOCK)
                .blockTimeout(Duration.ofDays(1)));
        occupy(executor, 1);
        for (Future<?> future : submit(executor, 50).subList(0, 3)) {
            Call<Future<?>> submitter = Concurrently.<Future<?>>start(() -> executor.submit(() -> {}))
                    .parked();
            future.cancel(false);
            assertThat(submitter.result()).isNotDone();
        }
    }

    @ParameterizedTest
    @MethodSource("io.relaxedpools.Variant#all")
    void cancelledTasksLeaveNothingBehindInAnUnboundedExecutor(Variant variant) throws Exception {
        RelaxedExecutor executor = build(builder(variant.spec()).workers(1));
        occupy(executor, 1);
        Future<?> survivor = executor.submit(() -> {});
        long before = Footprint.of(executor);
        for (int round = 0; round < 100; round++) {
            submit(executor, 500).forEach(future -> future.cancel(false));
        }
        WeakReference<Future<?>> last = new WeakReference<>(executor.submit(() -> {}));
        last.get().cancel(false);
        assertThat(Footprint.of(executor)).isLessThan(before + 64 * 1024);
        Concurrently.untilCollected(List.of(last));
        assertThat(executor.shutdownNow()).singleElement().isSameAs(survivor);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCancellationCostsAFewStepsThroughTheBacklog(boolean oldestFirst) {
        Tap tap = new Tap();
        RelaxedExecutor executor = build(builder(tap.spec().withCapacity(2_000)).workers(1));
        occupy(executor, 1);
        List<Future<?>> waiting = submit(executor, 2_000);
        if (!oldestFirst) {
            Collections.shuffle(waiting, new Random(1));
        }
        long before = tap.count(Tap.Point.BEFORE_STEP);
        for (Future<?> future : waiting) {
            future.cancel(false);
            // As timeouts under overload do, this gives each place to a new task.
            submit(executor, oldestFirst ? 1 : 0);
        }
        assertThat(tap.count(Tap.Point.BEFORE_STEP) - before).isBetween(2_000L, 10_000L);
    }
}
