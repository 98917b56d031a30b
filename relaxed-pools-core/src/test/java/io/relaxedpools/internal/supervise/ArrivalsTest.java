package io.relaxedpools.internal.supervise;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalsTest {
    private final Arrivals arrivals = new Arrivals();

    /** Four tasks come in each unit of time, so task n came at n / 4. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3})
    void itFollowsTheOldestOfAGrowingBacklogFromBelow(int leavingRate) {
        for (long now = 1; now <= 100_000; now++) {
            long left = leavingRate * now;
            arrivals.mark(now, left, 4 * now - left);
            long truth = now - left / 4;
            assertThat(arrivals.oldestNanos(now, left)).isBetween(truth * 98 / 100 - 1, truth);
        }
    }

    @Test
    void anEmptyBacklogEndsTheWaitsOfTasksThatLeftUncounted() {
        arrivals.mark(1, 0, 10);
        assertThat(arrivals.oldestNanos(5, 0)).isEqualTo(4);
        arrivals.mark(6, 0, 0);
        assertThat(arrivals.oldestNanos(7, 0)).isZero();
    }
}
