package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.spi.Engine;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Groups and tenants on real threads, with keys, time limits, pauses and shutdowns. */
class GroupsTest extends EachThreadKind {
    private static final GroupSpec MAIL = GroupSpec.of("mail");
    private static final GroupSpec BULK = GroupSpec.of("bulk");
    private static final Duration HOUR = Duration.ofHours(1);

    static Engine.Group countsOf(TaskGroup group) {
        return ((GroupView) group).group();
    }

    @ParameterizedTest
    @EnumSource
    void aQuietGroupOrTenantTakesTheNextFreeWorker(Algorithm algorithm) throws Exception {
        RelaxedExecutor executor =
                build(builder(PoolSpec.of(algorithm)).workers(1).fair());
        TaskGroup bulk = executor.group(BULK);
        for (TaskGroup quiet : List.of(executor.group(MAIL), bulk.forTenant("quiet"))) {
            CountDownLatch started = new CountDownLatch(1);
            CountDownLatch release = new CountDownLatch(1);
            AtomicInteger ran = new AtomicInteger();
            bulk.execute(() -> {
                started.countDown();
                pass(release);
            });
            for (int i = 0; i < 2_000; i++) {
                bulk.execute(ran::incrementAndGet);
            }
            pass(started);
            Future<Integer> ranBefore = quiet.submit(ran::get);
            release.countDown();
            assertThat(get(ranBefore)).isZero();
            until(() -> ran.get() == 2_000);
        }
    }

    @ParameterizedTest
    @EnumSource
    void tasksFromBeforeTheFirstGroupNeitherHoldItUpNorStarve(Algorithm algorithm) throws Exception {
        RelaxedExecutor executor = build(builder(PoolSpec.of(algorithm)).workers(1));
        CountDownLatch release = occupy(executor, 1);
        AtomicInteger early = new AtomicInteger();
        for (int i = 0; i < 200; i++) {
            executor.execute(early::incrementAndGet);
        }
        TaskGroup mail = executor.group(MAIL);
        List<Future<Integer>> seen = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            seen.add(mail.submit(early::get));
        }
        assertThat(executor.stats().size()).isEqualTo(400);
        release.countDown();
        assertThat(get(seen.get(0))).isZero();
        assertThat(get(seen.get(199))).isPositive();
        finish(executor);
        assertThat(early).hasValue(200);
    }

    @Test
    void aHungGroupHoldsItsConcurrencyAndNoOtherThread() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(4).maxWorkers(64));
        TaskGroup hung = executor.group(BULK.withConcurrency(2));
        CountDownLatch release = new CountDownLatch(1);
        for (int i = 0; i < 500; i++) {
            hung.forTenant(i % 7).execute(() -> pass(release));
        }
        until(() -> countsOf(hung).running() == 2 && executor.stats().activeWorkers() == 2);
        assertThat(get(executor.submit(() -> countsOf(hung).waiting()))).isEqualTo(498);
        assertThat(executor.awaitQuiescence(Duration.ofMillis(50))).isFalse();
        assertThat(executor.stats().liveWorkers()).isLessThanOrEqualTo(5);

        var unused = executor.group(BULK.withConcurrency(3));
        until(() -> countsOf(hung).running() == 3);
        release.countDown();
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(501);
    }

    @ParameterizedTest
    @EnumSource(names = {"BLOCK", "CALLER_RUNS"})
    void theConcurrencyIsExactUnderOverloadAndKeysKeepTheirOrderAcrossGroups(Overload overload) throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(4))
                .workers(2)
                .fair()
                .overload(overload)
                .blockTimeout(PATIENCE));
        TaskGroup limited = executor.group(MAIL.withConcurrency(3).withCapacity(2));
        TaskGroup other = executor.group(BULK);
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        int[] turns = new int[8];
        Concurrently.run(turns.length, thread -> {
            for (int i = 0; i < 500; i++) {
                int turn = i;
                limited.forTenant(thread % 3).execute(() -> {
                    most.accumulateAndGet(running.incrementAndGet(), Math::max);
                    LockSupport.parkNanos(1);
                    running.decrementAndGet();
                });
                (i % 2 == 0 ? limited : other)
                        .forKey(thread)
                        .execute(() -> turns[thread] += turns[thread] == turn ? 1 : 0);
            }
        });
        finish(executor);
        assertThat(most).hasValueBetween(1, 3);
        assertThat(turns).containsOnly(500);
        assertThat(countsOf(limited).waiting() + countsOf(limited).running()).isZero();
    }

    @Test
    void aRateHoldsUnderCallerRunsAndThroughAPauseAndAShutdown() throws Exception {
        RelaxedExecutor executor =
                build(builder(SALSA).workers(4).overload(Overload.CALLER_RUNS).keepAlive(Duration.ofMillis(1)));
        TaskGroup paced =
                executor.group(MAIL.withRate(50, Duration.ofSeconds(1)).withCapacity(10));
        AtomicInteger ran = new AtomicInteger();
        executor.pause();
        for (int i = 0; i < 10; i++) {
            paced.execute(ran::incrementAndGet);
        }
        Thread.sleep(200);
        long resumed = System.nanoTime();
        executor.resume();
        for (int i = 0; i < 11; i++) {
            paced.execute(ran::incrementAndGet);
        }
        finish(executor);
        assertThat(ran).hasValue(21);
        assertThat(Duration.ofNanos(System.nanoTime() - resumed)).isGreaterThanOrEqualTo(Duration.ofMillis(400));
    }

    @Test
    void aStopHandsBackWhatLimitsAndKeysHoldAsSubmittedAndInOrder() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(100)).workers(2));
        TaskGroup paced = executor.group(MAIL.withRate(1, HOUR));
        get(paced.submit(() -> null));
        List<Runnable> keyed = new ArrayList<>();
        List<Runnable> all = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            keyed.add(new FutureTask<>(() -> null));
            paced.forTenant(i).forKey("key").execute(keyed.get(i));
            all.add(new FutureTask<>(() -> null));
            paced.forTenant(i).execute(all.get(i));
        }
        all.addAll(keyed);
        assertThat(executor.shutdownNow())
                .containsExactlyInAnyOrderElementsOf(all)
                .containsSubsequence(keyed);
        finish(executor);
        assertThat(executor.stats().size()).isZero();
        assertThat(executor.stats().remainingCapacity()).isEqualTo(100);
    }

    @Test
    void cancellingTheLastCallThatARateHoldsEndsAShutdown() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(2));
        TaskGroup paced = executor.group(MAIL.withRate(1, HOUR));
        get(paced.submit(() -> null));
        Future<?> held = paced.submit(() -> null);
        executor.shutdown();
        assertThat(executor.awaitQuiescence(Duration.ofMillis(50))).isFalse();
        held.cancel(false);
        finish(executor);
    }

    @Test
    void maxWaitEndsOnlyCallsThatHaveNotBegun() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(2));
        CountDownLatch started = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        TaskGroup mail = executor.group(MAIL.withConcurrency(1).withMaxWait(Duration.ofMillis(500)));
        Future<String> running = mail.submit(() -> {
            started.countDown();
            release.await();
            return "sent";
        });
        pass(started);
        CompletableFuture<String> stage = CompletableFuture.supplyAsync(() -> "late", mail);
        FutureTask<?> own = new FutureTask<>(() -> null);
        mail.forKey("key").execute(own);
        assertThatThrownBy(() -> get(mail.forKey("key").submit(() -> null)))
                .cause()
                .isInstanceOf(TimeoutException.class)
                .hasMessageStartingWith("A task of group 'mail' reached its group's max-wait of 0.5s");
        until(own::isCancelled);
        release.countDown();
        assertThat(get(running)).isEqualTo("sent");
        assertThat(get(stage)).isEqualTo("late");
        finish(executor);
        assertThat(countsOf(mail).shed()).isEqualTo(2);
    }

    @Test
    void theTimeoutsInterruptAndAFailureStillReachesTheHandler() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(2));
        Duration brief = Duration.ofMillis(50);
        for (GroupSpec spec : List.of(MAIL.withTimeout(brief), MAIL.withRunTimeout(brief))) {
            assertThatThrownBy(() -> get(executor.group(spec).submit(() -> {
                        new CountDownLatch(1).await();
                        return null;
                    })))
                    .hasCauseInstanceOf(TimeoutException.class);
        }
        List<Throwable> handled = new CopyOnWriteArrayList<>();
        executor.group(BULK.withTimeout(HOUR)).execute(() -> {
            Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> handled.add(failure));
            throw new IllegalStateException("expected");
        });
        finish(executor);
        assertThat(handled).singleElement().isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aHundredThousandTenantsAreForgottenHoweverTheirCallsEnd() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(2));
        TaskGroup mail = executor.group(MAIL);
        List<WeakReference<Object>> some = new ArrayList<>();
        List<Future<?>> kept = new ArrayList<>();
        executor.pause();
        for (int i = 0; i < 100_000; i++) {
            submitForNewTenant(mail, i % 1_001 == 0 ? some : new ArrayList<>(), kept, i % 2 == 0);
        }
        assertThat(countsOf(mail).waiting()).isEqualTo(50_000);
        executor.resume();
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        Concurrently.untilCollected(some);
        assertThat(kept).allMatch(Future::isDone);
    }

    private static void submitForNewTenant(
            TaskGroup group, List<WeakReference<Object>> tenants, List<Future<?>> futures, boolean cancel) {
        Object tenant = new Object();
        tenants.add(new WeakReference<>(tenant));
        Future<?> future = group.forTenant(tenant).submit(() -> null);
        futures.add(future);
        if (cancel) {
            future.cancel(false);
        }
    }

    @Test
    void aBadValueIsRefusedByName() {
        assertThatIllegalArgumentException().isThrownBy(() -> GroupSpec.of(" ")).withMessageContaining("named");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MAIL.withWeight(1_001))
                .withMessage("weight must be from 1 to 1000, but was 1001");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MAIL.withConcurrency(0))
                .withMessageContaining("concurrency");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MAIL.withRate(1, Duration.ofDays(366)))
                .withMessageContaining("365 days");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MAIL.withMaxWait(Duration.ZERO))
                .withMessageContaining("maxWait must be above zero");
    }
}
