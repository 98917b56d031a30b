package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Depth;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The oldest wait, and the deepest keys and tenants. */
class WaitsTest extends EachThreadKind {
    private static final long A_WHILE = TimeUnit.MILLISECONDS.toNanos(100);

    private RelaxedExecutor watched(RelaxedExecutorBuilder builder) {
        RelaxedExecutor executor = build(builder);
        engineOf(executor).watchWaits();
        return executor;
    }

    /** @param since from before the oldest task came */
    private static void assertRises(RelaxedExecutor executor, long since) {
        until(() -> engineOf(executor).oldestWaitNanos() > A_WHILE);
        assertThat(engineOf(executor).oldestWaitNanos()).isBetween(A_WHILE, System.nanoTime() - since);
    }

    private static void assertFalls(RelaxedExecutor executor) {
        until(() -> executor.stats().size() == 0 && engineOf(executor).oldestWaitNanos() == 0);
    }

    @ParameterizedTest
    @EnumSource
    void itRisesWhileNothingMovesAndForgetsAnEarlierBacklog(Algorithm algorithm) {
        RelaxedExecutor executor = watched(builder(PoolSpec.of(algorithm)).workers(2));
        for (int round = 0; round < 2; round++) {
            CountDownLatch release = occupy(executor, 2);
            assertThat(engineOf(executor).oldestWaitNanos()).isZero();
            long since = System.nanoTime();
            executor.execute(() -> {});
            assertRises(executor, since);
            release.countDown();
            assertFalls(executor);
        }
    }

    @Test
    void theFirstReadAlreadyShowsIt() {
        RelaxedExecutor executor = watched(builder(SALSA).workers(2));
        CountDownLatch release = new CountDownLatch(1);
        for (int i = 0; i < 5; i++) {
            executor.execute(() -> pass(release));
        }
        // The timer runs in order, so the watch has had its turn before this.
        CountDownLatch later = new CountDownLatch(1);
        until(() -> executor.stats().activeWorkers() == 2);
        engineOf(executor).schedule(Duration.ofMillis(600), later::countDown);
        pass(later);
        assertThat(engineOf(executor).oldestWaitNanos()).isPositive();
        release.countDown();
    }

    @Test
    void itRisesWhilePaused() {
        RelaxedExecutor executor = watched(builder(SALSA).workers(2));
        executor.pause();
        long since = System.nanoTime();
        executor.execute(() -> {});
        assertRises(executor, since);
        executor.resume();
        assertFalls(executor);
    }

    @Test
    void cancelledTasksNoLongerWait() {
        RelaxedExecutor executor = watched(builder(SALSA).workers(1));
        CountDownLatch release = occupy(executor, 1);
        long first = System.nanoTime();
        List<Future<?>> old = List.of(executor.submit(() -> {}), executor.submit(() -> {}));
        assertRises(executor, first);
        long since = System.nanoTime();
        executor.execute(() -> {});
        old.forEach(future -> future.cancel(false));
        assertThat(engineOf(executor).oldestWaitNanos()).isLessThanOrEqualTo(System.nanoTime() - since);
        assertRises(executor, since);
        release.countDown();
    }

    @Test
    void aKeyOrAGroupThatStandsStillShowsWhileOtherTasksPass() throws Exception {
        for (boolean grouped : List.of(false, true)) {
            RelaxedExecutor executor = watched(builder(SALSA).workers(4));
            var narrow = grouped ? executor.group(GroupSpec.of("mail").withConcurrency(1)) : executor.forKey("hot");
            CountDownLatch release = new CountDownLatch(1);
            long since = System.nanoTime();
            narrow.execute(() -> pass(release));
            narrow.execute(() -> {});
            assertRises(executor, since);
            for (int i = 0; i < 100; i++) {
                get(executor.submit(() -> {}));
            }
            assertThat(engineOf(executor).oldestWaitNanos()).isGreaterThan(A_WHILE);
            release.countDown();
            assertFalls(executor);
        }
    }

    @Test
    void theDeepestKeysComeInOrder() {
        RelaxedExecutor executor = watched(builder(SALSA).workers(1));
        CountDownLatch release = occupy(executor, 1);
        for (int key : List.of(3, 9, 1, 5, 7)) {
            // The first of each key waits for a worker, not for its key.
            for (int i = 0; i <= key; i++) {
                executor.forKey(key).execute(() -> {});
            }
        }
        assertThat(engineOf(executor).deepestKeys(3))
                .extracting(Depth::value, Depth::waiting)
                .containsExactly(tuple(9, 9), tuple(7, 7), tuple(5, 5));
        release.countDown();
        assertFalls(executor);
        assertThat(engineOf(executor).deepestKeys(3)).isEmpty();
    }

    @Test
    void aGroupWithManyTenantsHidesNoOtherGroup() {
        RelaxedExecutor executor = watched(builder(SALSA).workers(1).fair());
        CountDownLatch release = occupy(executor, 1);
        TaskGroup bulk = executor.group(GroupSpec.of("bulk"));
        for (int i = 0; i < 20_000; i++) {
            bulk.forTenant(i).execute(() -> {});
        }
        for (int i = 0; i < 3; i++) {
            executor.group(GroupSpec.of("mail")).forTenant("ann").execute(() -> {});
        }
        assertThat(engineOf(executor).deepestTenants(1)).containsExactly(new Depth("ann", 3, "mail", null));
        release.countDown();
    }

    @Test
    void theDeepestAreFoundAmongMoreThanAReadLooksAt() {
        RelaxedExecutor executor = watched(builder(SALSA).workers(1).fair());
        CountDownLatch release = occupy(executor, 1);
        TaskGroup mail = executor.group(GroupSpec.of("mail").withMaxWait(Duration.ofHours(1)));
        for (int i = 0; i < 50_000; i++) {
            mail.forTenant(i).forKey(i).execute(() -> {});
        }
        List<String> deepest = new ArrayList<>();
        for (int depth = 100; depth > 95; depth--) {
            deepest.add("depth " + depth);
            for (int i = 0; i < depth; i++) {
                mail.forTenant("depth " + depth).forKey("depth " + depth).execute(() -> {});
            }
        }
        Engine engine = engineOf(executor);
        assertThat(engine.deepestKeys(5)).extracting(Depth::value).isEqualTo(deepest);
        assertThat(engine.deepestTenants(5)).extracting(Depth::value).isEqualTo(deepest);
        assertThat(engine.deepestTenants(1)).containsExactly(new Depth("depth 100", 100, "mail", null));
        release.countDown();
    }
}
