package io.relaxedpools.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class SelectionTest {

    @Test
    void shapesGrowWithTheCpusAndSingleThreadsStaySingle() {
        assertThat(select(2, "--only=executor").stream().map(Case::shape).distinct())
                .containsExactly("1x1", "1x2", "1x8", "4x8", "32x16", "64x8");
        assertThat(select(8, "--only=executor").stream().map(Case::shape).distinct())
                .containsExactly("1x1", "1x8", "1x32", "16x32", "128x64", "256x32");
    }

    @Test
    void variantRunsWhereItsAlgorithmWould() {
        assertThat(select(2, "--only=executor", "--shapes=4x8", "--contenders=salsa,salsa:chunk=64,ForkJoinPool"))
                .extracting(Case::contender)
                .containsExactly("salsa", "salsa:chunk=64", "ForkJoinPool");
    }

    @Test
    void caseThatATargetReadsStaysRepeatedWhenAlsoSurveyed() {
        assertThat(select(2, "--only=latency", "--contenders=ThreadPoolExecutor"))
                .hasSize(2)
                .allMatch(Case::repeated);
    }

    @Test
    void oneWorkloadRunsAloneWithItsPeers() {
        assertThat(select(2, "--workloads=busy-block-100"))
                .extracting(Case::toString)
                .containsExactly(
                        "BUSY_BLOCK_100 4x8 salsa",
                        "BUSY_BLOCK_100 4x8 ThreadPoolExecutor",
                        "BUSY_BLOCK_100 4x8 ThreadPoolExecutor-array");
        assertThatThrownBy(() -> select(2, "--only=busy", "--workloads=block"))
                .hasMessageContaining("'block'; allowed: busy-round-trip, ");
    }

    @Test
    void wrongArgumentIsRefusedWithWhatIsAllowed() {
        assertThatThrownBy(() -> select(2, "--only=exec")).hasMessageContaining("'exec'; allowed: executor, ");
        assertThatThrownBy(() -> select(2, "--contenders=slasa")).hasMessageContaining("'slasa'; allowed: salsa, ");
        assertThatThrownBy(() -> select(2, "--forks=0")).hasMessage("--forks is 0; allowed: 1 to 100");
    }

    private static List<Case> select(int cpus, String... args) {
        return CommandLine.populateCommand(new Options(), args)
                .select(new Suite(cpus, false, false).groups())
                .values()
                .stream()
                .flatMap(List::stream)
                .toList();
    }
}
