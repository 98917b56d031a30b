package io.relaxedpools.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.wait.Parking;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a clock that the test moves. */
class ThrottleTest {
    private static final long MICRO = 1_000;

    private long now = -5_000_000;
    private long completed;
    private final PaddedLong ledAt = PaddedLong.of(now - Throttle.DENSE_NANOS);
    private final Throttle throttle = new Throttle(ledAt, now);

    /** Waits and then runs tasks. Returns whether it led meanwhile. */
    private boolean run(long waitMicros, int tasks, long taskMicros) {
        now += waitMicros * MICRO;
        boolean leads = throttle.beginRun(now, true);
        now += tasks * taskMicros * MICRO;
        completed += tasks;
        throttle.endRun(now, completed);
        return leads;
    }

    private long leadsOf(int runs, long waitMicros, int tasks, long taskMicros) {
        return IntStream.range(0, runs)
                .filter(i -> run(waitMicros, tasks, taskMicros))
                .count();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a chain of short stages, 20, 3, 1, true",
        "32 short parts, 20, 32, 1, true",
        "sparse tasks, 1000, 1, 1, false",
        "long tasks, 1, 1, 100, false",
        "a large batch of short tasks, 20, 200, 5, false"
    })
    void onlyShortRunsThatComeCloseTogetherAreThrottled(
            String load, long wait, int tasks, long micros, boolean throttled) {
        assertThat(leadsOf(10, wait, tasks, micros)).as("without evidence").isZero();
        var unused = leadsOf(100, wait, tasks, micros);
        assertThat(leadsOf(100, wait, tasks, micros)).isEqualTo(throttled ? 100 : 0);
        assertThat(throttle.standbyNanos(now)).isEqualTo(throttled ? Throttle.STANDBY_NANOS : Parking.FOREVER);
    }

    @Test
    void longTasksAmongTheShortOnesEndIt() {
        assertThat(leadsOf(100, 20, 1, 1)).isPositive();
        assertThat(run(20, 1, 5_000)).isTrue();
        for (int i = 0; i < 10; i++) {
            assertThat(leadsOf(40, 20, 1, 1) + leadsOf(1, 20, 1, 5_000)).isZero();
        }
        assertThat(leadsOf(100, 20, 1, 1)).isPositive();
    }

    @Test
    void besideALeadThatHasBlockedNobodyStandsByASecondTime() {
        assertThat(leadsOf(100, 20, 1, 1)).isPositive();
        Throttle other = new Throttle(ledAt, now);
        assertThat(other.standbyNanos(now)).isEqualTo(Throttle.STANDBY_NANOS);
        now += Throttle.STANDBY_NANOS;
        assertThat(other.beginRun(now, true)).isFalse();
        assertThat(other.standbyNanos(now)).isEqualTo(Parking.FOREVER);
    }
}
