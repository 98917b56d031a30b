package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.VirtualThreads;
import io.relaxedpools.cpu.Affinity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VirtualThreadsTest {
    @Test
    @EnabledForJreRange(maxVersion = 20)
    void anOlderJavaRefusesThem() {
        assertThatThrownBy(RelaxedExecutor.builder(ExecutorFixture.SALSA)::virtualThreads)
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageContaining("Java 21 or later");
    }

    @Nested
    @EnabledForJreRange(minVersion = 21)
    class WhereTheyExist extends ExecutorFixture {
        private RelaxedExecutorBuilder virtual() {
            return RelaxedExecutor.builder(SALSA).virtualThreads();
        }

        @Test
        void theyGoWithNeitherPinningNorAFactory() {
            assertThatThrownBy(virtual().affinity(Affinity.CORES)::build).hasMessageContaining("cannot be pinned");
            assertThatThrownBy(virtual().threadFactory(Thread::new)::build).hasMessageContaining("threadFactory");
        }

        @Test
        void eachTaskHasANewNamedThreadThatEndsWithIt() {
            RelaxedExecutor executor = build(virtual().workers(1).threadNamePrefix("job-"));
            Set<Thread> seen = ConcurrentHashMap.newKeySet();
            for (int i = 0; i < 100; i++) {
                executor.execute(() -> seen.add(Thread.currentThread()));
            }
            until(() -> seen.size() == 100 && seen.stream().noneMatch(Thread::isAlive));
            assertThat(seen).allMatch(thread -> thread.toString().matches("VirtualThread\\[#\\d+,job-\\d+].*"));
        }

        @Test
        void aTaskInheritsFromItsSubmitterAsOnTheJdksExecutorAndNotFromTheTaskBefore() throws Exception {
            @SuppressWarnings("ThreadLocalUsage")
            InheritableThreadLocal<String> user = new InheritableThreadLocal<>();
            var jdk = (ExecutorService)
                    Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
            for (ExecutorService executor : List.of(jdk, build(virtual().workers(1)))) {
                List<Future<String>> results = new ArrayList<>();
                for (String name : new String[] {"first", null, "third"}) {
                    user.set(name);
                    results.add(executor.submit(() -> {
                        String inherited = user.get();
                        user.set("left behind");
                        return inherited;
                    }));
                }
                assertThat(results).map(ExecutorFixture::get).containsExactly("first", null, "third");
                executor.shutdown();
            }
        }

        @Test
        void withoutALimitTenThousandRunAtOnce() {
            RelaxedExecutor executor = build(virtual());
            CountDownLatch release = occupy(executor, 10_000);
            assertThat(executor.workers()).isEqualTo(32_767);
            assertThat(executor.stats().activeWorkers()).isGreaterThanOrEqualTo(10_000);
            release.countDown();
            until(() -> executor.stats().liveWorkers() == 0);
            assertThat(executor.stats().completed()).isEqualTo(10_000);
        }

        @Test
        void theLimitHoldsAndCanBeRaised() throws Exception {
            RelaxedExecutor executor = build(virtual().workers(3));
            AtomicInteger running = new AtomicInteger();
            AtomicInteger most = new AtomicInteger();
            Concurrently.run(4, thread -> {
                for (int i = 0; i < 5_000; i++) {
                    executor.execute(() -> {
                        most.accumulateAndGet(running.incrementAndGet(), Math::max);
                        running.decrementAndGet();
                    });
                }
            });
            until(() -> executor.stats().completed() == 20_000);
            assertThat(most.get()).isLessThanOrEqualTo(3);

            CountDownLatch release = occupy(executor, 3);
            Future<String> fourth = executor.submit(() -> "ran");
            assertThat(executor.stats().size()).isEqualTo(1);
            executor.resize(4, 4);
            assertThat(get(fourth)).isEqualTo("ran");
            release.countDown();
        }

        @Test
        void aStopInterruptsThoseThatRunAndHandsBackTheRestAsSubmitted() throws Exception {
            RelaxedExecutor executor = build(virtual().workers(1));
            CountDownLatch started = new CountDownLatch(1);
            Future<?> running = executor.submit(() -> {
                started.countDown();
                new CountDownLatch(1).await();
                return null;
            });
            pass(started);
            Runnable waiting = () -> {};
            executor.execute(waiting);
            assertThat(executor.shutdownNow()).containsExactly(waiting);
            assertThatThrownBy(() -> get(running)).hasCauseInstanceOf(InterruptedException.class);
        }

        @Test
        void aPauseHoldsTasksAndAShutdownDrainsThem() throws Exception {
            RelaxedExecutor executor = build(virtual());
            executor.pause();
            for (int i = 0; i < 50; i++) {
                executor.execute(() -> {});
            }
            assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
            assertThat(executor.stats().completed()).isZero();
            finish(executor);
            assertThat(executor.stats().completed()).isEqualTo(50);
        }

        @Test
        void aFullBacklogGrowsTheLimitWithoutWaitingForATimer() {
            RelaxedExecutor executor = build(RelaxedExecutor.builder(SALSA.withCapacity(0))
                    .virtualThreads()
                    .workers(1)
                    .maxWorkers(50)
                    .timerThreadFactory(body -> newThread(() -> {})));
            CountDownLatch release = occupy(executor, 50);
            assertThatThrownBy(() -> executor.execute(() -> {})).hasMessageContaining("capacity of 0");
            release.countDown();
        }

        @Test
        void aCancelledTaskFreesItsPlace() throws Exception {
            RelaxedExecutor executor = build(RelaxedExecutor.builder(SALSA.withCapacity(1))
                    .virtualThreads()
                    .workers(1));
            CountDownLatch release = occupy(executor, 1);
            executor.submit(() -> {}).cancel(false);
            Future<String> next = executor.submit(() -> "ran");
            release.countDown();
            assertThat(get(next)).isEqualTo("ran");
        }

        @Test
        void aStuckTaskIsReportedAndATaskMayCloseItsOwnExecutor() throws Exception {
            RelaxedExecutor executor = build(virtual().stuckAfter(Duration.ofMillis(20)));
            CountDownLatch release = occupy(executor, 1);
            until(() -> executor.stats().stuckNow() == 1);
            get(executor.submit(executor::close));
            release.countDown();
            until(executor::isTerminated);
        }

        @ParameterizedTest
        @ValueSource(booleans = {false, true})
        void aStandingBacklogLeavesOtherVirtualThreadsTheirTurn(boolean keyed) throws Exception {
            RelaxedExecutor executor = build(virtual().workers(64));
            AtomicBoolean stop = new AtomicBoolean();
            for (int i = 0; i < (keyed ? 32 : 1_000); i++) {
                Executor target = keyed ? executor.forKey(i) : executor;
                target.execute(new Runnable() {
                    @Override
                    public void run() {
                        if (!stop.get()) {
                            target.execute(this);
                        }
                    }
                });
            }
            try {
                for (int i = 0; i < 20; i++) {
                    assertThat(VirtualThreads.start(() -> {
                                        Thread.sleep(1);
                                        return "ran";
                                    })
                                    .result())
                            .isEqualTo("ran");
                }
            } finally {
                stop.set(true);
            }
            assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
        }
    }
}
