package io.relaxedpools.internal.wait;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

class SpinPolicyTest {
    private final SpinPolicy policy = new SpinPolicy();

    @BeforeEach
    void needsTwoCpus() {
        assumeTrue(SpinPolicy.maySpin());
    }

    private long spinsIn(int waits, Runnable spin) {
        return IntStream.range(0, waits)
                .filter(wait -> policy.shouldSpin())
                .peek(wait -> spin.run())
                .toArray()
                .length;
    }

    @Test
    void spinningThatNeverPaysAllButStopsAndComesBackWhenItDoes() {
        assertThat(spinsIn(
                        10_240,
                        () -> assertThat(policy.spinUntil(() -> false, Parking.FOREVER))
                                .isFalse()))
                .isBetween(10L, 20L);
        assertThat(spinsIn(10_240, () -> policy.record(true))).isGreaterThanOrEqualTo(10_240 - 1_023);
    }

    @Test
    void aSpinDuringWhichTheThreadLostItsCpuDidNotPay() {
        AtomicInteger looks = new AtomicInteger();
        assertThat(policy.spinUntil(
                        () -> {
                            SpinPolicy.pause(1_000_000);
                            return looks.incrementAndGet() > 1;
                        },
                        Parking.FOREVER))
                .isTrue();
        assertThat(policy.shouldSpin()).isFalse();
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aVirtualThreadNeverSpins() throws Exception {
        ExecutorService virtual = (ExecutorService)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        assertThat(virtual.submit(policy::shouldSpin).get()).isFalse();
        assertThat(policy.shouldSpin()).isTrue();
        virtual.shutdown();
    }
}
