package io.relaxedpools.internal.kfifo;

import static io.relaxedpools.internal.kfifo.Controller.MAX_ADAPTIVE_K;
import static io.relaxedpools.internal.kfifo.Controller.PERIOD_NANOS;
import static io.relaxedpools.internal.kfifo.Controller.SAMPLE_ITEMS;
import static io.relaxedpools.internal.kfifo.Controller.TARGET;
import static io.relaxedpools.internal.store.StoreSettings.UNBOUNDED;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Tally;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ControllerTest {
    private static final int TOLERATED = (int) (TARGET * SAMPLE_ITEMS);

    private final Tally losses = new Tally(1);
    private long position = Integer.MAX_VALUE - SAMPLE_ITEMS;
    private long now = Long.MAX_VALUE - PERIOD_NANOS; // nanoTime may wrap around
    private final Controller controller = new Controller(2, true, position, () -> now);

    /** Runs full samples, each with as many losses as the function gives for the k in use, and returns each new k. */
    private List<Integer> samples(int count, IntUnaryOperator lossesAtK) {
        return IntStream.range(0, count)
                .mapToObj(i -> sample(SAMPLE_ITEMS, lossesAtK.applyAsInt(controller.k()), PERIOD_NANOS / 100))
                .toList();
    }

    private int sample(int items, int lost, long nanos) {
        position += items;
        IntStream.range(0, lost).forEach(i -> losses.increment());
        now += nanos;
        return controller.revise(position, losses);
    }

    @Test
    void kRisesUnderContentionAndStopsAtTheMaximum() {
        assertThat(samples(50, k -> 500)).isSorted().endsWith(MAX_ADAPTIVE_K);
    }

    @Test
    void aFixedKCanBeHandedBackWithoutTheLossesOfThatTime() {
        controller.fix(16);
        assertThat(samples(5, k -> 500)).containsOnly(16);
        controller.adapt(position, losses.sum());
        assertThat(samples(200, k -> 0)).allMatch(k -> k <= 16).endsWith(1);
    }

    @Test
    void kFallsToOneAfterContentionHoweverLongItLasted() {
        samples(10_000, k -> 500);
        assertThat(samples(7, k -> 0)).endsWith(1).allMatch(k -> k >= 1);
    }

    @Test
    void kSettlesWhereLossesBecomeRare() {
        samples(100, k -> 48 * TOLERATED / k);
        assertThat(samples(500, k -> 48 * TOLERATED / k)).allMatch(k -> k == 32 || k == 64);
    }

    @Test
    void lossesBelowTheTargetNeverCostOrder() {
        samples(1, k -> 0);
        SplittableRandom random = new SplittableRandom(1);
        assertThat(samples(10_000, k -> random.nextBoolean() ? 0 : TOLERATED - random.nextInt(2)))
                .containsOnly(1);
    }

    @Test
    void theOddLossThatNoKPreventsDoesNotHoldKUp() {
        samples(50, k -> 500);
        assertThat(samples(20, k -> 4)).endsWith(1);
    }

    @Test
    void racesAmongConsumersAreCountedButLeaveKAtOne() {
        Shared shared = new Shared(Layout.STANDARD, 1, true, ContentionPolicy.none(), 1);
        Store<Integer> store = new KFifo<>(shared, UNBOUNDED);
        for (int i = 0; i < 20 * SAMPLE_ITEMS; i++) {
            store.add(i);
            shared.afterClaim(false);
            assertThat(store.poll()).isEqualTo(i);
        }
        assertThat(store.k()).isEqualTo(1);
        assertThat(store.failedCas()).isEqualTo(20 * SAMPLE_ITEMS);
    }

    @Test
    void idleTimeLowersKInOneStep() {
        samples(50, k -> 500);
        assertThat(sample(0, 0, 100 * PERIOD_NANOS)).isEqualTo(1);
    }

    @Test
    void theOddLossAtLightLoadDoesNotRaiseK() {
        assertThat(IntStream.range(0, 100).map(i -> sample(256, 1, 10 * PERIOD_NANOS)))
                .allMatch(k -> k <= 2);
    }

    @Test
    void incompleteSampleMovesNothing() {
        assertThat(sample(SAMPLE_ITEMS - 1, 5000, PERIOD_NANOS - 1)).isEqualTo(2);
        assertThat(sample(1, 0, 0)).isGreaterThan(2);
    }

    @Test
    void fixingKStopsTheController() {
        controller.fix(5000);
        assertThat(samples(20, k -> 500)).containsOnly(5000);
        assertThat(samples(200, k -> 0)).containsOnly(5000);
    }

    @Test
    void startingValueIsCutToTheMaximum() {
        assertThat(new Controller(65_536, true, 0, () -> 0).k()).isEqualTo(MAX_ADAPTIVE_K);
    }

    @ParameterizedTest
    @ValueSource(ints = {100, UNBOUNDED})
    void trafficAloneDrivesTheControllerInBothForms(int capacity) {
        Shared shared = new Shared(Layout.STANDARD, 1, true, ContentionPolicy.none(), 1);
        Store<String> store = new KFifo<>(shared, capacity);
        for (int i = 0; i < 20 * SAMPLE_ITEMS; i++) {
            shared.afterFill(false);
            store.add("item");
            store.poll();
        }
        assertThat(shared.controller.k()).isEqualTo(MAX_ADAPTIVE_K);
        for (int i = 0; i < 20 * SAMPLE_ITEMS; i++) {
            store.add("item");
            store.poll();
        }
        assertThat(shared.controller.k()).isEqualTo(1);
        assertThat(store.isEmpty()).isTrue();
    }
}
