package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Footprint;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.Variant;
import io.relaxedpools.executor.ExecutorFixture;
import io.relaxedpools.executor.RelaxedExecutor;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Many submitters, many workers, long backlogs and long lives. */
class ScaleTest extends ExecutorFixture {
    private static final String ALL = "io.relaxedpools.Variant#all";
    private static final String DEFAULTS = "io.relaxedpools.Variant#defaults";

    @ParameterizedTest
    @MethodSource(ALL)
    @Tag("thorough")
    void aMillionVirtualOrTwentyThousandPlatformSubmittersLeaveNothingBehind(Variant variant) throws Exception {
        int submitters = Threads.HAS_VIRTUAL ? 1_000_000 : 20_000;
        RelaxedExecutor executor = build(builder(variant.spec()).workers(2));
        LongAdder ran = new LongAdder();
        Runnable[] wave = new Runnable[Threads.HAS_VIRTUAL ? 10_000 : 100];
        Arrays.fill(wave, (Runnable) () -> executor.execute(ran::increment));
        executor.pause();
        for (int i = 0; i < submitters; i += wave.length) {
            if (i == submitters / 10) {
                assertThat(Footprint.of(executor))
                        .as("bytes while their tasks wait")
                        .isLessThan(256 * 1024 + 200L * i);
                executor.resume();
            }
            Threads.once(wave);
        }
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(ran.sum()).isEqualTo(submitters);
        assertThat(Footprint.of(executor)).isLessThan(256 * 1024);
    }

    @Test
    void fiveHundredWorkersSuitTheDefault() throws Exception {
        fiveHundredWorkersAllGetATaskAndLeaveNoneBehind(Variant.defaults().get(0));
    }

    @ParameterizedTest
    @MethodSource(ALL)
    @Tag("thorough")
    void fiveHundredWorkersAllGetATaskAndLeaveNoneBehind(Variant variant) throws Exception {
        RelaxedExecutor executor = build(builder(variant.spec()).workers(500));
        CountDownLatch release = occupy(executor, 499);
        Ledger ledger = new Ledger(14);
        for (int i = 0; i < 60_000; i++) {
            if (i == 20_000) {
                // So far one worker has had to reach the tasks that were meant for all the blocked ones.
                ledger.audit();
                release.countDown();
            }
            executor.execute(ledger.next());
        }
        ledger.audit();
        occupy(executor, 500).countDown();
        executor.resize(2, 2);
        until(() -> executor.stats().liveWorkers() == 2);
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(499 + 60_000 + 500);
    }

    @ParameterizedTest
    @MethodSource(ALL)
    void tenTimesTheBacklogTakesAboutTenTimesTheMemory(Variant variant) throws Exception {
        RelaxedPool<Object> pool = variant.pool();
        fill(pool, 4_000);
        long small = Footprint.of(pool);
        fill(pool, 36_000);
        assertThat(Footprint.of(pool)).isBetween(2 * small, 12 * small);
    }

    /**
     * Counts this thread's CPU time, which others' load hardly changes. Ten small pools are full at once, so that they cost
     * the collector and the caches as much as the large one. A quadratic cost would give 100.
     */
    @ParameterizedTest
    @MethodSource(ALL)
    @Tag("thorough")
    void tenTimesTheBacklogTakesAboutTenTimesTheTime(Variant variant) {
        long small = Long.MAX_VALUE;
        long large = Long.MAX_VALUE;
        for (int i = 0; i < 5; i++) {
            small = Math.min(small, cpuNanosPerPool(variant, 10, 100_000));
            large = Math.min(large, cpuNanosPerPool(variant, 1, 1_000_000));
        }
        assertThat((double) large / small).isLessThan(25);
    }

    private static long cpuNanosPerPool(Variant variant, int count, int backlog) {
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        List<RelaxedPool<Object>> pools =
                Stream.generate(variant::<Object>pool).limit(count).toList();
        long start = clock.getCurrentThreadCpuTime();
        pools.forEach(pool -> fill(pool, backlog));
        for (RelaxedPool<Object> pool : pools) {
            for (int i = 0; i < backlog; i++) {
                pool.remove();
            }
        }
        return (clock.getCurrentThreadCpuTime() - start) / count;
    }

    private static void fill(RelaxedPool<Object> pool, int items) {
        for (int i = 0; i < items; i++) {
            pool.add("item");
        }
    }

    /** No short cut, so it covers every position and counter that a store keeps. Minutes for each algorithm. */
    @ParameterizedTest
    @MethodSource(DEFAULTS)
    @Tag("thorough")
    void aPoolIsStillExactAfterMoreThanTwoToTheThirtyOneItems(Variant variant) {
        int capacity = 1_000;
        RelaxedPool<Object> pool = variant.pool(capacity);
        for (long moved = 0; moved < (1L << 31) + 1_000_000; moved += capacity) {
            fill(pool, capacity);
            boolean full = !pool.offer("one too many") && pool.size() == capacity;
            for (int i = 0; i < capacity; i++) {
                pool.remove();
            }
            if (!full || pool.poll() != null) {
                throw new AssertionError("inexact after " + moved + " items");
            }
        }
    }
}
