package io.relaxedpools.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Variant;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SoakTest {

    @Test
    void aShortSoakOfEveryAlgorithmPasses() throws Exception {
        ChildJvm.Outcome outcome = soak("1", "2s");
        assertThat(outcome.status()).as(outcome.output()).isZero();
        assertThat(outcome.output()).contains("0 of " + Variant.defaults().size() + " failed");
    }

    @Test
    void aShortSoakOfTheFenceFreePathPasses() throws Exception {
        ChildJvm.Outcome outcome = soak("1", "2s", "salsa-with-membarrier", "salsa-always-fence-free");
        assertThat(outcome.status()).as(outcome.output()).isZero();
        assertThat(outcome.output()).contains("0 of 2 failed");
    }

    @Test
    void aSoakToANumberOfTasksReachesIt() throws Exception {
        ChildJvm.Outcome outcome = soak("1", "1e7", "salsa");
        assertThat(outcome.status()).as(outcome.output()).isZero();
        assertThat(Long.parseLong(outcome.output().replaceAll("(?s).*passed, (\\d+) tasks.*", "$1")))
                .isGreaterThanOrEqualTo(10_000_000);
    }

    @Test
    void aLengthWithoutAUnitIsRefused() {
        assertThatThrownBy(() -> SoakLength.parse("600")).hasMessageContainingAll("30s", "1e3", "was 600");
    }

    @Test
    void anUnknownVariantIsRefusedWithTheKnownOnes() throws Exception {
        ChildJvm.Outcome outcome = soak("1", "1s", "tango");
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.output()).contains("no variant tango", "salsa-with-membarrier");
    }

    private static ChildJvm.Outcome soak(String... args) throws Exception {
        return ChildJvm.start(List.of(), List.of(), Soak.class, args).await(Concurrently.PATIENCE.multipliedBy(5));
    }

    @Test
    void theLedgerNoticesATaskThatRanTwice() {
        Ledger ledger = new Ledger(2);
        ledger.next().run();
        Runnable task = ledger.next();
        task.run();
        assertThat(ledger.audit()).isZero();
        task.run();
        assertThatThrownBy(ledger::audit).hasMessage("a task ran twice");
    }

    @Test
    void theKeysNoticeTasksOutOfOrder() {
        List<Runnable> accepted = new ArrayList<>();
        Keys keys = new Keys(key -> accepted::add, 1);
        Keys.Source source = keys.newSource(new SplittableRandom(1));
        source.submit(() -> {});
        source.submit(() -> {});
        accepted.get(1).run();
        accepted.get(0).run();
        assertThatThrownBy(keys::audit).hasMessageStartingWith("a key ran task 2 before task 1");
    }

    @Test
    void theKeysNoticeTasksThatOverlap() {
        Keys keys = new Keys(key -> Runnable::run, 1);
        Keys.Source outer = keys.newSource(new SplittableRandom(1));
        Keys.Source inner = keys.newSource(new SplittableRandom(2));
        outer.submit(() -> {});
        assertThat(keys.audit()).isOne();
        outer.submit(() -> inner.submit(() -> {}));
        assertThatThrownBy(keys::audit).hasMessage("two tasks of a key ran at once");
    }

    @Test
    void oneCpuIsEnough() throws Exception {
        soakOnOneCpu(Variant.defaults().get(0), "1s");
    }

    @ParameterizedTest
    @MethodSource("io.relaxedpools.Variant#all")
    @Tag("thorough")
    void oneCpuIsEnoughForEveryVariant(Variant variant) throws Exception {
        soakOnOneCpu(variant, "4s");
    }

    /** Where there is no {@code taskset}, the JVM only believes that it has one CPU. */
    private static void soakOnOneCpu(Variant variant, String duration) throws Exception {
        Path taskset = Path.of("/usr/bin/taskset");
        ChildJvm child = Files.isExecutable(taskset)
                ? Soak.start(List.of(taskset.toString(), "-c", anAllowedCpu()), List.of(), 2, duration, variant)
                : Soak.start(List.of(), List.of("-XX:ActiveProcessorCount=1"), 2, duration, variant);
        ChildJvm.Outcome outcome = Soak.await(child, duration);
        assertThat(outcome.status()).as(outcome.output()).isZero();
        assertThat(outcome.output()).contains("on 1 CPUs");
    }

    private static String anAllowedCpu() throws Exception {
        return Files.readString(Path.of("/proc/self/status")).replaceAll("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
    }
}
