package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.wait.SpinPolicy;
import org.junit.jupiter.api.Test;

class BackoffTest {
    private final SpinPolicy policy = new SpinPolicy();
    private final Backoff backoff = new Backoff(policy, 8);
    private final Lane idle = new Lane(
            0, 8, 0, new ManagementPolicy((from, to) -> 10, () -> -1), new Synchronization(ProcessBarrier.NONE));

    @Test
    void aPauseThatGathersNoBatchCountsAgainstSpinning() {
        backoff.caughtUpWith(idle, 1_000, 13_000);
        assertThat(policy.shouldSpin()).isFalse();
    }

    @Test
    void aPoolThatAPauseWouldFillHasNone() {
        assertThat(tuningFor(100).uses(Heuristic.CATCH_UP_PAUSE)).isFalse();
        assertThat(tuningFor(1_024).uses(Heuristic.CATCH_UP_PAUSE)).isTrue();
    }

    private static SalsaTuning tuningFor(int capacity) {
        return SalsaTuning.of(new StoreSettings(capacity, 8, false, 1, false, 0, 1, 1, (a, b) -> 0, null, () -> -1));
    }

    @Test
    void itemsThatCameSlowlyAreNotWaitedFor() {
        backoff.caughtUpWith(idle, 1_000, 1_000_000);
        assertThat(policy.shouldSpin()).isEqualTo(SpinPolicy.maySpin());
    }
}
