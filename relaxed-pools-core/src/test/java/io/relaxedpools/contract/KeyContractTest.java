package io.relaxedpools.contract;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Variant;
import io.relaxedpools.executor.EachThreadKind;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Order by key, on every algorithm and both kinds of thread. */
class KeyContractTest extends EachThreadKind {
    private static final String ALL = "io.relaxedpools.Variant#all";

    @ParameterizedTest
    @MethodSource(ALL)
    void g10_equalKeysRunOneAtATimeInOrderAndSeeEachOthersWrites(Variant variant) throws Exception {
        int submitters = 3;
        int keys = 7;
        int each = 10_000;
        RelaxedExecutor executor = build(builder(variant.spec()).workers(4));
        // Plain: only the order by key keeps these right.
        int[] total = new int[keys];
        int[][] last = new int[keys][submitters];
        AtomicInteger overtaken = new AtomicInteger();
        Concurrently.run(submitters, thread -> {
            for (int i = 1; i <= each; i++) {
                int key = i % keys;
                int number = i;
                executor.forKey("key " + key).execute(() -> {
                    overtaken.addAndGet(last[key][thread] < number ? 0 : 1);
                    last[key][thread] = number;
                    total[key]++;
                });
            }
        });
        finish(executor);
        assertThat(overtaken).hasValue(0);
        assertThat(Arrays.stream(total).sum()).isEqualTo(submitters * each);
        assertThat(executor.stats().completed()).isEqualTo((long) submitters * each);
    }

    @ParameterizedTest
    @MethodSource(ALL)
    void g10_aStuckKeyHoldsOneWorkerAndAHotKeySharesTheOther(Variant variant) {
        RelaxedExecutor executor = build(builder(variant.spec()).workers(2));
        CountDownLatch release = new CountDownLatch(1);
        for (int i = 0; i < 10; i++) {
            executor.forKey("stuck").execute(() -> pass(release));
        }
        AtomicBoolean stop = new AtomicBoolean();
        Executor hot = executor.forKey("hot");
        hot.execute(new Runnable() {
            @Override
            public void run() {
                if (!stop.get()) {
                    hot.execute(this);
                }
            }
        });
        CountDownLatch others = new CountDownLatch(200);
        for (int i = 0; i < 100; i++) {
            executor.forKey(i).execute(others::countDown);
            executor.execute(others::countDown);
        }
        try {
            pass(others);
        } finally {
            stop.set(true);
        }
        until(() -> executor.stats().size() == 9 && executor.stats().activeWorkers() == 1);
        release.countDown();
        until(() -> executor.stats().activeWorkers() == 0);
    }

    @ParameterizedTest
    @MethodSource(ALL)
    void g1_aKeysTasksThatRaceWithAStopAreRunThenHandedBackThenRejected(Variant variant) throws Exception {
        for (int round = 0; round < 20; round++) {
            RelaxedExecutor executor = build(builder(variant.spec()).workers(2));
            List<Long> order = new ArrayList<>();
            List<Runnable> handedBack = new ArrayList<>();
            AtomicLong accepted = new AtomicLong();
            int head = 13 * round;
            boolean abrupt = round % 2 == 0;
            Concurrently.run(2, thread -> {
                if (thread == 0) {
                    submitUntilRejected(executor.forKey("key"), order, accepted);
                    return;
                }
                while (accepted.get() < head) {
                    Thread.onSpinWait();
                }
                executor.shutdown();
                handedBack.addAll(abrupt ? executor.shutdownNow() : List.of());
            });
            finish(executor);
            handedBack.forEach(Runnable::run);
            assertThat(order).hasSize(accepted.intValue()).isSorted().doesNotHaveDuplicates();
            assertThat(executor.stats().size()).isZero();
        }
    }

    private static void submitUntilRejected(Executor key, List<Long> order, AtomicLong accepted) {
        try {
            while (accepted.get() < 20_000) {
                long number = accepted.get();
                key.execute(() -> order.add(number));
                accepted.incrementAndGet();
            }
        } catch (RejectedExecutionException e) {
            assertThat(e).hasMessageContaining("shut down");
        }
    }
}
