package io.relaxedpools.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.relaxedpools.bench.load.harness.Statistics;
import io.relaxedpools.bench.load.queue.Reordering;
import io.relaxedpools.bench.load.queue.Reordering.Trip;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class MeasuresTest {

    @Test
    void jainsIndexIsTheShareOfThreadsThatAreServedEqually() {
        assertThat(Statistics.jainIndex(7, 7, 7, 7)).isEqualTo(1);
        assertThat(Statistics.jainIndex(5, 5, 5, 0)).isEqualTo(0.75);
        assertThat(Statistics.jainIndex(1, 2, 3)).isCloseTo(36.0 / 42, within(1e-12));
        assertThat(Statistics.jainIndex(Long.MAX_VALUE, 0)).isEqualTo(0.5);
    }

    @Test
    void percentileIsByNearestRank() {
        long[] values = LongStream.rangeClosed(1, 200).toArray();
        assertThat(Statistics.percentile(values, 50)).isEqualTo(100);
        assertThat(Statistics.percentile(values, 99)).isEqualTo(198);
        assertThat(Statistics.percentile(new long[] {4, 9}, 99)).isEqualTo(9);
    }

    @Test
    void stackOrderLetsEveryLaterItemOvertake() {
        Trip[] trips = {trip(1, 2, 11, 12), trip(3, 4, 9, 10), trip(5, 6, 7, 8)};
        assertThat(Reordering.overtakes(trips)).containsExactlyInAnyOrder(2, 1, 0);
    }

    @Test
    void overlappingCallsAreNoOvertake() {
        assertThat(Reordering.overtakes(new Trip[] {trip(1, 4, 7, 8), trip(2, 3, 5, 6)}))
                .containsOnly(0);
        assertThat(Reordering.overtakes(new Trip[] {trip(1, 2, 5, 8), trip(3, 4, 6, 7)}))
                .containsOnly(0);
    }

    @Test
    void overtakesMatchTheirDefinitionOnRandomHistories() {
        for (int seed = 0; seed < 50; seed++) {
            List<Integer> stamps = new ArrayList<>();
            for (int stamp = 1; stamp <= 240; stamp++) {
                stamps.add(stamp);
            }
            Collections.shuffle(stamps, new Random(seed));
            Trip[] trips = new Trip[60];
            Arrays.setAll(trips, i -> {
                List<Integer> own =
                        stamps.subList(4 * i, 4 * i + 4).stream().sorted().toList();
                return i % 2 == 0
                        ? trip(own.get(0), own.get(1), own.get(2), own.get(3))
                        : trip(own.get(0), own.get(2), own.get(1), own.get(3));
            });
            int[] expected = Arrays.stream(trips)
                    .mapToInt(slow -> (int) Arrays.stream(trips)
                            .filter(fast -> fast.offerBegan > slow.offerReturned && fast.pollReturned < slow.pollBegan)
                            .count())
                    .toArray();
            assertThat(Reordering.overtakes(trips)).as("seed %d", seed).containsExactlyInAnyOrder(expected);
        }
    }

    private static Trip trip(int offerBegan, int offerReturned, int pollBegan, int pollReturned) {
        Trip trip = new Trip();
        trip.offerBegan = offerBegan;
        trip.offerReturned = offerReturned;
        trip.pollBegan = pollBegan;
        trip.pollReturned = pollReturned;
        return trip;
    }
}
