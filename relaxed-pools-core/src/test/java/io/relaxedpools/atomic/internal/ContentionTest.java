package io.relaxedpools.atomic.internal;

import static io.relaxedpools.atomic.ContentionPolicy.array;
import static io.relaxedpools.atomic.ContentionPolicy.constant;
import static io.relaxedpools.atomic.ContentionPolicy.exponential;
import static io.relaxedpools.atomic.ContentionPolicy.mcs;
import static io.relaxedpools.atomic.ContentionPolicy.timeSlice;
import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.VirtualThreads;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionProfile;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Plays out each policy step by step, on a clock that records waits and does not serve them. */
@Timeout(120)
class ContentionTest {
    private static final Duration MAX_WAIT = ofNanos(500);

    /** The lengths of the waits that ran to their end. */
    private final List<Long> waits = new ArrayList<>();

    /** What other threads do during the next waits for a signal. */
    private final Queue<Runnable> meanwhile = new ArrayDeque<>();

    private final List<ExecutorService> threads = new ArrayList<>();
    private final Set<Integer> stripesInUse = new HashSet<>();
    private int signalled;
    private long now;
    private Contention site;

    private void use(ContentionPolicy policy, int cpus) {
        site = Contention.of(policy, cpus, new Clock() {
            @Override
            public long nanoTime() {
                return now;
            }

            @Override
            public boolean spinUntil(BooleanSupplier condition, long nanos) {
                Runnable others = meanwhile.poll();
                if (others != null) {
                    assertThat(condition.getAsBoolean()).isFalse();
                    others.run();
                }
                if (condition.getAsBoolean()) {
                    signalled++;
                    return true;
                }
                waits.add(nanos);
                return false;
            }
        });
    }

    /** Returns a thread that shares its stripe with none of the others. */
    private ExecutorService newThread() {
        while (true) {
            ExecutorService thread = Executors.newSingleThreadExecutor();
            threads.add(thread);
            if (stripesInUse.add(CompletableFuture.supplyAsync(Stripes::indexOfCaller, thread)
                    .join())) {
                return thread;
            }
        }
    }

    private ExecutorService contendedThread() {
        ExecutorService thread = newThread();
        on(thread, () -> attempt(1, false));
        return thread;
    }

    private static void on(ExecutorService thread, Runnable step) {
        CompletableFuture.runAsync(step, thread).join();
    }

    private void attempt(int times, boolean succeeds) {
        for (int i = 0; i < times; i++) {
            site.beforeRead();
            assertThat(site.afterCas(succeeds)).isEqualTo(succeeds);
        }
    }

    @AfterEach
    void endThreads() {
        threads.forEach(ExecutorService::shutdownNow);
    }

    @ParameterizedTest
    @EnumSource
    void anUncontendedSiteNeverWaitsAndHoldsNoThreadState(Kind kind) {
        use(ContentionProfile.named("x86").policy(kind), 8);
        attempt(100, true);
        site.skipCas();

        assertThat(waits).isEmpty();
        assertThat(site.holdsThreadState()).isFalse();
    }

    /** An OutOfMemoryError after a successful CAS would lose the item that the CAS took. */
    @ParameterizedTest
    @EnumSource(names = {"EXPONENTIAL", "MCS", "ARRAY"})
    void onlyALostRaceAllocatesARecord(Kind kind) {
        use(ContentionProfile.named("x86").policy(kind), 8);
        contendedThread();
        on(newThread(), () -> {
            attempt(1, true);
            site.skipCas();
            assertThat(site.stripes().peek(Stripes.indexOfCaller())).isNull();

            attempt(1, false);
            assertThat(site.stripes().peek(Stripes.indexOfCaller())).isNotNull();
        });
    }

    @ParameterizedTest
    @EnumSource
    void withOneCpuNothingWaits(Kind kind) {
        use(ContentionProfile.named("xeon").policy(kind), 1);
        attempt(100, false);
        on(newThread(), site::beforeRead);

        assertThat(waits).isEmpty();
        assertThat(site.waits()).isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void aFailureWithoutAPauseNeverWaits(Kind kind) {
        use(ContentionProfile.named("x86").policy(kind), 8);
        for (int i = 0; i < 100; i++) {
            site.failedWithoutPause();
        }

        assertThat(waits).isEmpty();
    }

    @Test
    void aFailureWithoutAPauseLengthensTheNextPause() {
        use(exponential(0, ofNanos(10), 2, ofNanos(100)), 2);
        site.failedWithoutPause();
        attempt(1, false);

        assertThat(waits).containsExactly(20L);
    }

    @ParameterizedTest
    @EnumSource(names = {"MCS", "ARRAY"})
    void aFailureWithoutAPauseCountsTowardsQueueing(Kind kind) {
        use(kind == Kind.MCS ? mcs(1, 100, MAX_WAIT) : array(1, 100, MAX_WAIT), 8);
        on(contendedThread(), site::beforeRead);
        on(newThread(), () -> {
            site.failedWithoutPause();
            site.beforeRead();
        });

        assertThat(waits).containsExactly(500L);
    }

    @Test
    void constantPausesAfterEachFailure() {
        use(constant(ofNanos(70)), 2);
        attempt(2, false);
        attempt(1, true);

        assertThat(waits).containsExactly(70L, 70L);
    }

    @Test
    void exponentialGrowsAboveTheThresholdAndStopsAtTheLongestPause() {
        use(exponential(2, ofNanos(10), 3, ofNanos(100)), 2);
        attempt(7, false);

        assertThat(waits).containsExactly(10L, 30L, 90L, 100L, 100L);
        assertThat(site.holdsThreadState()).isTrue();
    }

    @Test
    void exponentialForgetsAnyRunOfFailuresAfterAFewSuccesses() {
        use(exponential(0, ofNanos(1), Integer.MAX_VALUE, Duration.ofSeconds(1)), 2);
        attempt(1000, false);
        attempt(2, true);
        attempt(1, false);

        assertThat(waits.subList(1, 1000)).containsOnly(1_000_000_000L);
        assertThat(waits).endsWith(1L);
    }

    @Test
    void exponentialCountsEachThreadsFailuresApart() {
        use(exponential(0, ofNanos(10), 2, ofNanos(100)), 2);
        on(newThread(), () -> attempt(3, false));
        on(newThread(), () -> attempt(1, false));

        assertThat(waits).containsExactly(10L, 20L, 40L, 10L);
    }

    @Test
    void timeSliceWaitsForTheStartOfASliceWithinItsBoundAlsoOnANegativeClock() {
        now = -1030;
        use(timeSlice(2, ofNanos(100), ofNanos(200)), 8);
        for (int i = 0; i < 7; i++) {
            on(newThread(), () -> attempt(100, false));
        }

        // Seven threads in pairs make four slices, and the current one has 30 ns left.
        assertThat(waits).containsOnly(30L, 130L, 200L);
    }

    @Test
    void timeSliceWaitsOnlyWhileMoreThreadsContendThanShareASlice() {
        use(timeSlice(2, ofNanos(100), MAX_WAIT), 8);
        contendedThread();
        on(newThread(), () -> attempt(100, false));
        assertThat(waits).isEmpty();

        ExecutorService third = newThread();
        on(third, () -> attempt(100, false));
        assertThat(waits).containsOnly(100L);

        waits.clear();
        now += 1_000_000;
        on(third, () -> attempt(100, false));
        assertThat(waits).isEmpty();
    }

    @Test
    void mcsLetsTheNextThreadReadOnceTheOneAheadHasDoneOrSkippedItsCas() {
        use(mcs(1, 100, MAX_WAIT), 8);
        ExecutorService first = contendedThread();
        ExecutorService second = contendedThread();
        on(first, site::beforeRead);
        meanwhile.add(() -> on(first, () -> site.afterCas(true)));
        on(second, site::beforeRead);
        meanwhile.add(() -> on(second, site::skipCas));
        on(first, site::beforeRead);

        assertThat(signalled).isEqualTo(2);
        assertThat(waits).isEmpty();
    }

    @Test
    void arrayHandsOverAfterAWholeTurnOrWhenTheOwnerHasNothingToDo() {
        use(array(1, 3, MAX_WAIT), 8);
        ExecutorService first = contendedThread();
        ExecutorService second = contendedThread();
        on(first, () -> attempt(2, true));
        meanwhile.add(() -> on(first, () -> attempt(1, true)));
        on(second, site::beforeRead);
        meanwhile.add(() -> on(second, site::skipCas));
        on(contendedThread(), () -> attempt(3, true));
        on(contendedThread(), () -> attempt(3, true));

        assertThat(signalled).isEqualTo(2);
        assertThat(waits).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"MCS", "ARRAY"})
    void aThreadThatDiesInItsTurnCostsOneBoundedWait(Kind kind) {
        use(kind == Kind.MCS ? mcs(1, 100, MAX_WAIT) : array(1, 100, MAX_WAIT), 8);
        on(contendedThread(), site::beforeRead);
        on(contendedThread(), () -> attempt(50, true));

        assertThat(waits).containsExactly(500L);
    }

    @ParameterizedTest
    @EnumSource(names = {"MCS", "ARRAY"})
    void aThreadQueuesOnlyAfterFailuresInARowAndOnlyForItsOperations(Kind kind) {
        use(kind == Kind.MCS ? mcs(2, 3, MAX_WAIT) : array(2, 3, MAX_WAIT), 8);
        Runnable blockTheQueue = () -> on(newThread(), () -> {
            attempt(2, false);
            site.beforeRead();
        });
        ExecutorService thread = newThread();
        blockTheQueue.run();
        on(thread, () -> {
            attempt(1, false);
            attempt(1, true);
            attempt(2, false);
        });
        assertThat(waits).isEmpty();

        on(thread, () -> attempt(3, true));
        blockTheQueue.run();
        on(thread, () -> attempt(3, true));
        assertThat(waits).containsExactly(500L);
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aVirtualThreadLooksOnceAndDoesNotWait() throws Exception {
        AtomicLong looks = new AtomicLong();
        assertThat(VirtualThreads.start(() -> Clock.SYSTEM.spinUntil(() -> looks.incrementAndGet() > 1, Long.MAX_VALUE))
                        .result())
                .isFalse();
        assertThat(looks).hasValue(1);
    }

    @Test
    void aWaitEndsAtItsDeadlineAlsoAcrossAnOverflowOrOnAClockThatStandsStill() {
        AtomicLong time = new AtomicLong(Long.MAX_VALUE - 250);
        Clock ticking = () -> time.addAndGet(100);
        ticking.pause(1000);
        assertThat(time.get() - (Long.MAX_VALUE - 250)).isEqualTo(1100);

        Clock stopped = () -> 0;
        assertThat(stopped.spinUntil(() -> false, 1000)).isFalse();
        assertThat(stopped.spinUntil(() -> true, 1000)).isTrue();
    }
}
