package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.start;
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
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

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

    @Test
    void aBacklogIsWalkedOnlyAFewTimesHoweverManyOfItsTasksAreCancelled() throws Exception {
        Tap tap = new Tap();
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1));
        occupy(executor, 1);
        List<Future<?>> waiting = submit(executor, 4_096);
        long before = tap.count(Tap.Point.BEFORE_WALK);
        start(() -> waiting.stream().allMatch(future -> future.cancel(false))).result();
        assertThat(tap.count(Tap.Point.BEFORE_WALK) - before).isBetween(1L, 14L);
        assertThat(executor.shutdownNow()).isEmpty();
    }
}
