package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.store.Taker;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How long a newcomer waits, in items, on a clock that the test moves. */
class SalsaFairnessTest {
    private static final long QUICK = 13;
    private static final long MILLISECOND = 1_000_000;

    private long now;
    private int clockReads;
    private final SalsaStore<String> store = Salsas.of(
            1024, new SalsaTuning(8, ProcessBarrier.NONE, 0, 0, this::read), Placement.simulated(new int[][] {{10}}));

    private long read() {
        clockReads++;
        return now;
    }

    private void add(int lane, String item, int times) {
        IntStream.range(0, times).forEach(i -> store.add(lane, item));
    }

    /** Runs a step of a job that resubmits itself, and returns false if the item was no such job. */
    private boolean step(Taker<String> consumer, long nanos) {
        if (!"job".equals(consumer.poll())) {
            return false;
        }
        now += nanos;
        store.add(0, "job");
        return true;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4, 50})
    void jobsThatTurnSlowHoldUpANewcomerNoLongerThanUnderFifo(int jobs) {
        Taker<String> consumer = store.attach(0);
        add(0, "job", jobs);
        // The change of pace comes at every point of a quantum.
        for (int offset = 0; offset < Quantum.MAX_LENGTH; offset++) {
            for (int i = 0; i < 1_000 + offset; i++) {
                assertThat(step(consumer, QUICK)).isTrue();
            }
            assertThat(step(consumer, 20 * MILLISECOND)).isTrue();
            store.add(1, "newcomer");
            int steps = 0;
            while (steps <= jobs && step(consumer, 20 * MILLISECOND)) {
                steps++;
            }
            assertThat(steps).as("at offset %d", offset).isLessThanOrEqualTo(jobs);
        }
    }

    @Test
    void aBacklogOfQuickItemsCostsOneClockReadAQuantum() {
        Taker<String> consumer = store.attach(0);
        add(0, "quick", 110 * Quantum.MAX_LENGTH);
        // The first quanta find out that the items are quick.
        IntStream.range(0, 10 * Quantum.MAX_LENGTH).forEach(i -> consumer.poll());
        clockReads = 0;
        while (consumer.poll() != null) {
            now += QUICK;
        }
        assertThat(clockReads).isEqualTo(100);
    }

    @Test
    void aBurstOfQuickItemsIsTakenInOnePieceAfterALull() {
        Taker<String> consumer = store.attach(0);
        now += 10 * MILLISECOND;
        add(1, "first", 32);
        add(2, "second", 32);
        for (int i = 0; i < 32; i++) {
            assertThat(consumer.poll()).isEqualTo("first");
            now += 200;
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1_000, 10_000, 20_000, 49_000, MILLISECOND})
    void aBurstOfSteadyItemsGivesWayWithinTwoQuantaOfTime(long nanos) {
        Taker<String> consumer = store.attach(0);
        now += 10 * MILLISECOND;
        add(1, "burst", 1_000);
        add(2, "other", 1);
        long start = now;
        while ("burst".equals(consumer.poll())) {
            now += nanos;
        }
        assertThat(now - start).isLessThanOrEqualTo(2 * Quantum.MAX_NANOS + nanos);
    }

    @Test
    void quickItemsInOneLaneBuyNoRunOfSlowItemsInAnother() {
        Taker<String> consumer = store.attach(0);
        now += 10 * MILLISECOND;
        add(1, "quick", 10_000);
        add(2, "slow", 1_000);
        int run = 0;
        for (int i = 0; i < 500; i++) {
            boolean slow = "slow".equals(consumer.poll());
            now += slow ? 20 * MILLISECOND : 200;
            run = slow ? run + 1 : 0;
            assertThat(run).isLessThanOrEqualTo(2 * (RoundRobin.QUANTA_OUT_OF_TURN + 1));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "2, 0", "8, 0", "8, 300", "8, 1500"})
    void aNewcomerBehindAnothersBurstWaitsAtMostHalfAgainAsLongAsUnderFifo(int consumers, int takesBeforeItComes) {
        Traffic traffic = new Traffic(consumers);
        traffic.run(100);
        add(0, "burst", 2_000);
        traffic.run(takesBeforeItComes);
        long ahead = store.size();
        store.add(0, "newcomer");
        assertThat(traffic.takesBeforeNewcomer()).isLessThanOrEqualTo(ahead * 3 / 2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8})
    void aNewcomerInAnEmptyLaneDoesNotWaitForAnothersBurst(int consumers) {
        Traffic traffic = new Traffic(consumers);
        add(0, "burst", 2_000);
        traffic.run(500);
        store.add(7, "newcomer");
        // One round of one consumer over the five busy lanes.
        assertThat(traffic.takesBeforeNewcomer())
                .isLessThanOrEqualTo(consumers * 6L * (RoundRobin.QUANTA_OUT_OF_TURN + 1));
    }

    /** Consumers that take items of 5 ms, while lanes 1 to 4 get four items for every five that are taken. */
    private final class Traffic {
        private final List<Taker<String>> consumers;
        private int takes;

        Traffic(int count) {
            consumers = IntStream.range(0, count).mapToObj(i -> store.attach(0)).toList();
        }

        String take() {
            if (takes % 5 != 0) {
                store.add(takes % 5, "other");
            }
            now += 5 * MILLISECOND / consumers.size();
            return consumers.get(takes++ % consumers.size()).poll();
        }

        void run(int count) {
            IntStream.range(0, count).forEach(i -> take());
        }

        long takesBeforeNewcomer() {
            long count = 0;
            while (count < 100_000 && !"newcomer".equals(take())) {
                count++;
            }
            return count;
        }
    }
}
