package io.relaxedpools.contract;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Footprint;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.Variant;
import io.relaxedpools.executor.EachThreadKind;
import io.relaxedpools.executor.ExecutorFixture;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The guarantees, numbered as in the manual, for every algorithm under the executor, on both kinds of thread. */
@ParameterizedClass
@MethodSource("cases")
class ExecutorContractTest extends ExecutorFixture {
    @Parameter(0)
    Variant variant;

    @Parameter(1)
    boolean virtual;

    static Stream<Arguments> cases() {
        return Variant.all().stream()
                .flatMap(variant -> EachThreadKind.kinds().map(virtual -> Arguments.of(variant, virtual)));
    }

    @Override
    protected RelaxedExecutorBuilder builder(PoolSpec spec) {
        return virtual ? RelaxedExecutor.builder(spec).virtualThreads() : super.builder(spec);
    }

    private RelaxedExecutor executor(int workers) {
        return build(builder(variant.spec()).workers(workers));
    }

    @Test
    void g1_everyTaskRunsOnce() throws Exception {
        int each = 50_000;
        RelaxedExecutor executor = executor(4);
        AtomicIntegerArray runs = new AtomicIntegerArray(4 * each);
        Concurrently.run(4, thread -> {
            for (int i = 0; i < each; i++) {
                int id = thread * each + i;
                executor.execute(() -> runs.incrementAndGet(id));
            }
        });
        until(() -> executor.stats().completed() >= runs.length());
        finish(executor);
        assertThat(IntStream.range(0, runs.length()).filter(i -> runs.get(i) != 1))
                .isEmpty();
        assertThat(executor.stats().completed()).isEqualTo(runs.length());
    }

    @Test
    void g1_aSubmitThatRacesWithShutdownIsRunHandedBackOrRejected() throws Exception {
        for (int round = 0; round < 40; round++) {
            boolean abrupt = round % 2 == 0;
            int head = round * 7;
            RelaxedExecutor executor =
                    build(builder(variant.spec().withCapacity(round % 4 < 2 ? Integer.MAX_VALUE : round / 4))
                            .workers(2));
            AtomicLong accepted = new AtomicLong();
            AtomicLong settled = new AtomicLong();
            Runnable sameTask = settled::incrementAndGet;
            Concurrently.run(3, thread -> {
                for (int i = 0; !executor.isShutdown() && i < 5_000; i++) {
                    if (thread == 0 && i == head) {
                        executor.shutdown();
                        settled.addAndGet(abrupt ? executor.shutdownNow().size() : 0);
                    }
                    accepted.addAndGet(offer(executor, sameTask) ? 1 : 0);
                }
            });
            finish(executor);
            assertThat(settled).hasValue(accepted.get());
            assertThat(executor.stats().size()).isZero();
        }
    }

    @Test
    void g3_oneShotSubmittersLeaveNothingBehind() throws Exception {
        RelaxedExecutor executor = executor(2);
        for (int wave = 0; wave < 6; wave++) {
            Concurrently.run(50, thread -> executor.execute(() -> {}));
        }
        until(() -> executor.stats().completed() == 300);
        assertThat(Footprint.of(executor)).isLessThan(Footprint.IDLE);
    }

    @Test
    void g4_tasksThatWaitForEachOtherAllGetAWorker() {
        RelaxedExecutor executor = executor(8);
        for (int round = 1; round <= 20; round++) {
            // A stream of tiny tasks first, so that one worker owns the chunk and the others are idle.
            for (int i = 0; i < 2_000; i++) {
                executor.execute(() -> {});
            }
            CountDownLatch together = new CountDownLatch(8);
            for (int i = 0; i < 8; i++) {
                executor.execute(() -> {
                    together.countDown();
                    pass(together);
                });
            }
            pass(together);
        }
        assertThat(executor.stats().failed()).isZero();
    }

    @Test
    void g4_aTaskSubmittedByABlockedWorkerRunsElsewhere() throws Exception {
        RelaxedExecutor executor = executor(2);
        assertThat(get(executor.submit(() -> get(executor.submit(() -> "inner")))))
                .isEqualTo("inner");
    }

    @Test
    void g5_selfResubmittingTasksStarveNobodyEvenBehindABlockedWorker() throws Exception {
        RelaxedExecutor executor = executor(2);
        AtomicLong laps = new AtomicLong();
        AtomicBoolean stop = new AtomicBoolean();
        executor.execute(new Runnable() {
            @Override
            public void run() {
                laps.incrementAndGet();
                if (!stop.get()) {
                    executor.execute(this);
                }
            }
        });
        try {
            // The outer task blocks one worker; the other is never short of work of its own.
            long delay = get(executor.submit(() -> {
                var inner = executor.submit(laps::get);
                long submitted = laps.get();
                return get(inner) - submitted;
            }));
            assertThat(delay).isLessThan(20_000);
        } finally {
            stop.set(true);
        }
        assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
    }

    @Test
    void g6_exactlyCapacityTasksWaitBesidesThoseThatHaveAWorker() throws Exception {
        for (int capacity : new int[] {0, 1, 100}) {
            RelaxedExecutor executor =
                    build(builder(variant.spec().withCapacity(capacity)).workers(3));
            CountDownLatch release = new CountDownLatch(1);
            AtomicInteger accepted = new AtomicInteger();
            for (int i = 0; i < 3; i++) {
                executor.execute(() -> pass(release));
            }
            until(() -> executor.stats().size() == 0 && executor.stats().remainingCapacity() == capacity);
            Concurrently.run(4, thread -> {
                while (offer(executor, () -> {})) {
                    accepted.incrementAndGet();
                }
            });
            assertThat(accepted).hasValue(capacity);
            assertThat(executor.stats().size()).isEqualTo(capacity);
            assertThat(executor.stats().rejected()).isEqualTo(4);
            release.countDown();
            finish(executor);
            assertThat(executor.stats().completed()).isEqualTo(3 + capacity);
        }
    }

    @Test
    void g6_theGaugesStayInRangeUnderLoad() throws Exception {
        RelaxedExecutor executor =
                build(builder(variant.spec().withCapacity(16)).workers(4).overload(Overload.CALLER_RUNS));
        ExecutorStats stats = executor.stats();
        Concurrently.run(3, thread -> {
            for (int i = 0; i < 5_000; i++) {
                executor.execute(() -> {});
                if (thread == 0) {
                    assertThat(stats.size()).isBetween(0L, 16L);
                    assertThat(stats.remainingCapacity()).isBetween(0, 16);
                    assertThat(stats.activeWorkers()).isBetween(0, 4);
                }
            }
        });
    }

    @Test
    void g7_idleWorkersParkWithoutATimerAndNoWakeUpIsLost() throws Exception {
        RelaxedExecutor executor = build(builder(variant.spec()).workers(3).allowCoreTimeout(false));
        for (int i = 0; i < 2_000; i++) {
            int expected = i;
            assertThat(get(executor.submit(() -> expected))).isEqualTo(expected);
        }
        // WAITING, unlike TIMED_WAITING, ends only when another thread says so.
        until(() -> threads.stream().allMatch(thread -> thread.getState() == Thread.State.WAITING));
        until(() -> !virtual || executor.stats().liveWorkers() == 0);
        assertThat(executor.stats().activeWorkers()).isZero();
    }

    @Test
    void g8_finishedTasksAreCollectableAndADrainedBacklogGivesItsMemoryBack() throws Exception {
        RelaxedExecutor executor = executor(8);
        executor.pause();
        for (int i = 0; i < 200_000; i++) {
            executor.execute(() -> {});
        }
        assertThat(Footprint.of(executor)).isGreaterThan(800_000);
        executor.resume();
        assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
        assertThat(Footprint.of(executor)).isLessThan(Footprint.IDLE);
        Concurrently.untilCollected(List.of(new WeakReference<>(executor.submit(() -> {}))));
    }

    @Test
    void g9_neitherAnErrorNorAnInterruptCostsAWorkerOrReachesTheNextTask() throws Exception {
        RelaxedExecutor executor = executor(1);
        AtomicInteger startedInterrupted = new AtomicInteger();
        executor.pause();
        for (int i = 0; i < 100; i++) {
            executor.execute(() -> {
                startedInterrupted.addAndGet(Thread.currentThread().isInterrupted() ? 1 : 0);
                Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> uncaught.add(failure));
                Thread.currentThread().interrupt();
                throw new StackOverflowError("planned");
            });
        }
        executor.resume();
        until(() -> executor.stats().completed() == 100);
        assertThat(get(executor.submit(Thread::interrupted))).isFalse();
        assertThat(startedInterrupted).hasValue(0);
        assertThat(threads).hasSize(virtual ? 0 : 1);
        assertThat(executor.stats().failed()).isEqualTo(100);
        assertThat(uncaught).hasSize(100).hasOnlyElementsOfType(StackOverflowError.class);
        uncaught.clear();
    }
}
