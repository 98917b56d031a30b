package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.wait.SpinPolicy;
import org.junit.jupiter.api.Test;

class BackoffTest {
    private long now;
    private final SpinPolicy policy = new SpinPolicy();
    private final Backoff backoff = new Backoff(policy, 8, () -> now);
    private final Lane idle = new Lane(
            0, 8, 0, new ManagementPolicy((from, to) -> 10, () -> -1, true), new Synchronization(ProcessBarrier.NONE));

    @Test
    void aPauseThatGathersNoBatchCountsAgainstSpinning() {
        backoff.caughtUpWith(idle, 1_000, 13_000);
        assertThat(policy.shouldSpin()).isFalse();
    }

    @Test
    void aThiefWaitsOnlyForAStreamAndOnlyWhileOtherThievesCanRun() {
        assertThat(pausesAfter(1_000, 0, 8)).isEqualTo(SpinPolicy.maySpin());
        assertThat(pausesAfter(1_000, 2, 8)).isEqualTo(SpinPolicy.maySpin());
        assertThat(pausesAfter(1_000, 3, 100)).as("8 CPUs allow three pauses").isFalse();
        assertThat(pausesAfter(1_000, 0, 2)).as("the only thief").isFalse();
        assertThat(pausesAfter(30, 0, 8)).as("a microsecond an item").isFalse();
    }

    private boolean pausesAfter(long items, int pauses, int consumers) {
        backoff.pauseForOwner(0, 0, 8);
        now += 30_000;
        return backoff.pauseForOwner(items, pauses, consumers);
    }

    @Test
    void aPoolThatAPauseWouldFillHasNone() {
        assertThat(tuningFor(100).backoff()).isFalse();
        assertThat(tuningFor(1_024).backoff()).isTrue();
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
