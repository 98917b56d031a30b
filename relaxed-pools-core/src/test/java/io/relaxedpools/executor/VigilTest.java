package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a clock of its own, which each look at the store moves on. */
class VigilTest {
    private static final long PARKING_COST = 12_000;
    private static final long LOOK = 100;
    private static final int SPELLS = 10_000;

    private long now;
    private long spun;
    private int parks;

    private void waitOut(Vigil vigil, LongSupplier gaps) {
        for (int spell = 0; spell < SPELLS; spell++) {
            long arrival = now + gaps.getAsLong();
            boolean foundAwake = vigil.begin(PARKING_COST)
                    && vigil.spinUntil(() -> {
                        now += LOOK;
                        spun += LOOK;
                        return now >= arrival;
                    });
            if (!foundAwake) {
                now = Math.max(now, arrival);
                vigil.parked(PARKING_COST);
                parks++;
            }
        }
    }

    @Test
    void tasksThatComeSoonerThanAWakeUpAreAwaitedAwake() {
        waitOut(new Vigil(() -> now, true), () -> PARKING_COST / 2);
        assertThat(parks).isOne();
    }

    @Test
    void tasksThatAreFarApartCostNoSpinning() {
        waitOut(new Vigil(() -> now, true), () -> 3 * PARKING_COST);
        assertThat(spun).isZero();
    }

    @Test
    void withOneCpuNothingSpins() {
        waitOut(new Vigil(() -> now, false), () -> LOOK);
        assertThat(spun).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {20_000, 40_000, 60_000, 200_000})
    void spinningAddsAtMostAQuarterToTheCostOfParking(long longestGap) {
        SplittableRandom random = new SplittableRandom(longestGap);
        waitOut(new Vigil(() -> now, true), () -> random.nextLong(longestGap));
        assertThat(spun).isPositive();
        assertThat(spun + parks * PARKING_COST).isLessThan((long) (1.26 * SPELLS * PARKING_COST));
    }

    @Test
    void aSpinEndsOnAClockThatStandsStill() {
        Vigil vigil = new Vigil(() -> now, true);
        vigil.begin(PARKING_COST);
        assertThat(vigil.spinUntil(() -> false)).isFalse();
    }
}
