package io.relaxedpools.atomic;

import static io.relaxedpools.atomic.ContentionPolicy.array;
import static io.relaxedpools.atomic.ContentionPolicy.constant;
import static io.relaxedpools.atomic.ContentionPolicy.exponential;
import static io.relaxedpools.atomic.ContentionPolicy.mcs;
import static io.relaxedpools.atomic.ContentionPolicy.timeSlice;
import static io.relaxedpools.atomic.Profiles.micros;
import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionProfile.Provenance;
import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.cpu.internal.DetectedCpu;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentionProfileTest {
    private static final Duration SHORT = micros(5);

    private static void refuses(ThrowingCallable call, String message) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageStartingWith(message);
    }

    @Test
    void aBadParameterIsRefusedByItsKeyAndRange() {
        refuses(() -> constant(Duration.ZERO), "constant.pause must be between 1ns and 1s, but was 0s");
        refuses(() -> constant(micros(-3)), "constant.pause must be between 1ns and 1s, but was -3us");
        refuses(() -> constant(Duration.ofMillis(1001)), "constant.pause must be between 1ns and 1s, but was 1001ms");
        refuses(() -> constant(Duration.ofSeconds(Long.MAX_VALUE)), "constant.pause must be between 1ns and 1s");
        refuses(() -> exponential(-1, SHORT, 2, SHORT), "exponential.threshold must be at least 0, but was -1");
        refuses(() -> exponential(0, SHORT, 1, SHORT), "exponential.multiplier must be at least 2, but was 1");
        refuses(
                () -> exponential(0, SHORT, 2, ofNanos(9)),
                "exponential.max-pause must be at least exponential.initial-pause (5us), but was 9ns");
        refuses(() -> timeSlice(0, SHORT, SHORT), "time-slice.concurrency must be at least 1");
        refuses(() -> timeSlice(1, Duration.ZERO, SHORT), "time-slice.slice must be between");
        refuses(() -> mcs(0, 1, SHORT), "mcs.threshold must be at least 1");
        refuses(() -> array(1, 0, SHORT), "array.operations must be at least 1");
        assertThatNullPointerException().isThrownBy(() -> mcs(1, 1, null)).withMessage("mcs.max-wait");
    }

    @ParameterizedTest
    @CsvSource({
        "AMD, X86, 64, amd, CONSTANT, MEASURED",
        "Intel, X86, 2, x86, CONSTANT, UNTUNED",
        "Apple, ARM, 8, arm, CONSTANT, UNTUNED",
        "Oracle, SPARC, 64, generic, CONSTANT, UNTUNED",
        "unknown, OTHER, 4, generic, CONSTANT, UNTUNED",
        "AMD, X86, 1, single-cpu, NONE, UNTUNED"
    })
    void autoSuitsTheCpuAndNeverWaitsLong(
            String vendor, Cpu.Architecture architecture, int cpus, String name, Kind kind, Provenance provenance) {
        ContentionProfile profile = Profiles.forCpu(new DetectedCpu(vendor, "any", architecture, cpus));

        assertThat(profile).isSameAs(ContentionProfile.named(name));
        assertThat(profile.provenance()).isEqualTo(provenance);
        assertThat(profile.policy().kind()).isEqualTo(kind);
        assertThat(List.of(
                        profile.constant().pause(),
                        profile.exponential().maxPause(),
                        profile.timeSlice().maxWait(),
                        profile.mcs().maxWait(),
                        profile.array().maxWait()))
                .allMatch(wait -> wait.compareTo(micros(100)) < 0);
    }

    @Test
    void everyProfileGivesEveryKindOfPolicy() {
        assertThat(ContentionProfile.names()).contains("xeon", "i7", "sparc").doesNotHaveDuplicates();
        for (String name : ContentionProfile.names()) {
            for (Kind kind : Kind.values()) {
                assertThat(ContentionProfile.named(name).policy(kind).kind()).isEqualTo(kind);
            }
        }
    }

    @Test
    void aNameIsFoundInAnyCaseAndAnUnknownOneListsTheChoices() {
        assertThat(ContentionProfile.named(" Xeon ").provenance()).isEqualTo(Provenance.PAPER);
        assertThat(ContentionProfile.named("AUTO").policy()).isEqualTo(ContentionPolicy.auto());
        refuses(
                () -> ContentionProfile.named("Z80"),
                "profile must be one of auto, calibrate, amd, x86, arm, generic, single-cpu, xeon, i7, sparc, but was 'Z80'");
    }

    @Test
    void theYamlHoldsEveryParameterExactly() {
        assertThat(ContentionProfile.named("sparc").toYaml()).isEqualTo("""
                relaxed:
                  backoff:
                    policy: exponential
                    constant:
                      pause: 200us
                    exponential:
                      threshold: 2
                      initial-pause: 4ns
                      multiplier: 2
                      max-pause: 32768ns
                    time-slice:
                      concurrency: 10
                      slice: 64ns
                      max-wait: 448ns
                    mcs:
                      threshold: 14
                      operations: 10
                      max-wait: 1ms
                    array:
                      threshold: 14
                      operations: 100
                      max-wait: 1ms
                """);
    }

    @Test
    void calibrationPicksTheShortestPauseThatIsAboutAsGoodAsTheBest() {
        assertThat(Calibration.choose(new double[] {20, 50, 70, 90, 96, 99, 100}))
                .map(ContentionProfile::policy)
                .contains(constant(micros(10)));
        assertThat(Calibration.choose(new double[] {98, 100, 90, 80, 70, 60, 50}))
                .map(ContentionProfile::policy)
                .contains(ContentionPolicy.none());
        assertThat(Calibration.choose(new double[] {20, 50, 0, 90, 96, 99, 100}))
                .isEmpty();
    }

    @Test
    void calibrationGivesNoCreditForStarvingAThread() {
        assertThat(Calibration.score(new long[] {50, 50})).isEqualTo(100);
        assertThat(Calibration.score(new long[] {100, 0})).isEqualTo(50);
        assertThat(Calibration.score(new long[] {0, 0})).isZero();
    }

    @Test
    void calibrationLogsTheYamlOfItsResultAndLeavesNoThread() {
        List<String> messages = new ArrayList<>();
        Logger logger = Logger.getLogger("io.relaxedpools.atomic");
        logger.setFilter(record -> !messages.add(record.getMessage()));
        ContentionProfile profile;
        try {
            profile = ContentionProfile.named("calibrate");
        } finally {
            logger.setFilter(null);
        }

        // On a machine that is too busy there is nothing to measure, and the log has to say so.
        assertThat(messages)
                .singleElement()
                .asString()
                .startsWith(profile.provenance() == Provenance.CALIBRATED ? "Calibrated" : "Could not calibrate")
                .endsWith(profile.toYaml());
        await().atMost(Duration.ofMinutes(1))
                .until(() -> Thread.getAllStackTraces().keySet().stream()
                        .noneMatch(thread -> thread.getName().startsWith("relaxed-calibration")));
    }

    @Test
    void anInterruptedCalibrationFallsBackAndKeepsTheInterrupt() {
        Thread.currentThread().interrupt();
        ContentionProfile profile = ContentionProfile.calibrate();

        assertThat(Thread.interrupted()).isTrue();
        assertThat(profile).isSameAs(ContentionProfile.auto());
    }
}
