package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.store.Taker;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Consumers of quick items, taking turns on one thread. An item is the number of its lane. */
class HomeLaneTest {
    private static final int LANES = 8;
    private static final int BUSY = 4;
    private static final int ROUND = (RoundRobin.QUANTA_OUT_OF_TURN + 1) * Quantum.MAX_LENGTH * LANES;

    private long now;
    private final SalsaStore<Integer> store = Salsas.of(
            1024,
            new SalsaTuning(LANES, ProcessBarrier.NONE, 0, 0, () -> now++).without(Heuristic.CATCH_UP_PAUSE),
            Placement.simulated(new int[][] {{10}}));
    private final List<Taker<Integer>> consumers =
            IntStream.range(0, BUSY).mapToObj(i -> store.attach(0)).toList();

    /** Gives each consumer a lane with a long backlog, and lets them settle. */
    HomeLaneTest() {
        for (int lane = 0; lane < BUSY; lane++) {
            for (int i = 0; i < 100_000; i++) {
                store.add(lane, lane);
            }
        }
        IntStream.range(0, 20_000).forEach(i -> consumers.forEach(Taker::poll));
    }

    @Test
    void consumersShareTheLanesOutAndSeldomChangeThem() {
        int[] last = consumers.stream().mapToInt(Taker::poll).toArray();
        int[] served = new int[BUSY];
        int changes = 0;
        int takes = 100 * Quantum.MAX_LENGTH;
        for (int i = 0; i < takes * BUSY; i++) {
            int lane = consumers.get(i % BUSY).poll();
            changes += lane == last[i % BUSY] ? 0 : 1;
            last[i % BUSY] = lane;
            served[lane]++;
        }
        assertThat(changes).as("of %d under round robin", 100 * BUSY).isLessThanOrEqualTo(25 * BUSY);
        assertThat(IntStream.of(served)).allMatch(count -> count >= takes / 2, "half a fair share");
    }

    @Test
    void aConsumerAtHomeStillServesANewLaneWithinARound() {
        store.add(LANES - 1, LANES - 1);
        Set<Integer> served = new HashSet<>();
        IntStream.range(0, ROUND).forEach(i -> consumers.forEach(consumer -> served.add(consumer.poll())));
        assertThat(served).contains(LANES - 1);
    }

    @Test
    void aConsumerAtHomeTakesOverTheLanesOfThoseThatHaveStopped() {
        Set<Integer> served = new HashSet<>();
        IntStream.range(0, 2 * ROUND).forEach(i -> served.add(consumers.get(0).poll()));
        assertThat(served).containsExactlyInAnyOrder(0, 1, 2, 3);
    }
}
