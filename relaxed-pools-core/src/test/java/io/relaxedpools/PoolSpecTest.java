package io.relaxedpools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PoolSpecTest {
    private static final PoolSpec SPEC = PoolSpec.of(Algorithm.SALSA);

    @Test
    void valuesOutOfRangeAreRefusedWithTheRange() {
        refused(() -> SPEC.withCapacity(-1), "capacity must be from 0 to 2147483647, but was -1");
        refused(() -> SPEC.withChunkSize(65_537), "chunkSize must be from 1 to 65536, but was 65537");
        refused(() -> SPEC.withK(0), "k must be from 1 to 65536, but was 0");
        refused(() -> SPEC.withTreeHeight(21), "treeHeight must be from 0 to 20, but was 21");
        refused(() -> SPEC.withPartitions(1_025), "partitions must be from 1 to 1024, but was 1025");
    }

    private static void refused(Runnable change, String message) {
        assertThatIllegalArgumentException().isThrownBy(change::run).withMessage(message);
    }

    @ParameterizedTest
    @CsvSource({
        "1, 4, 2",
        "2, 4, 2",
        "4, 4, 6",
        "8, 16, 6",
        "15, 56, 6",
        "16, 64, 10",
        "64, 1024, 10",
        "65536, 1024, 10"
    })
    void theDefaultsGiveUpMoreOrderOnMoreCpus(int cpus, int k, int treeHeight) {
        assertThat(PoolSpec.defaultK(cpus)).isEqualTo(k);
        assertThat(PoolSpec.defaultTreeHeight(cpus)).isEqualTo(treeHeight);
    }

    @Test
    void aSpecIsAnImmutableValue() {
        PoolSpec changed = SPEC.withAdaptiveK().withCapacity(5);
        assertThat(SPEC).isEqualTo(PoolSpec.of(Algorithm.SALSA)).isNotEqualTo(changed);
        assertThat(changed).hasSameHashCodeAs(SPEC.withCapacity(5).withAdaptiveK());
        assertThat(changed.isAdaptiveK()).isTrue();
        assertThat(changed.withK(4).isAdaptiveK()).isFalse();
    }

    @Test
    void theFenceIsPartOfTheValueAndSurvivesOtherChanges() {
        PoolSpec membarrier = SPEC.withMembarrier().withCapacity(5);
        assertThat(membarrier)
                .isEqualTo(SPEC.withCapacity(5).withMembarrier())
                .hasSameHashCodeAs(SPEC.withCapacity(5).withMembarrier())
                .isNotEqualTo(SPEC.withCapacity(5));
        assertThat(membarrier.toString()).contains("fence=membarrier");
        assertThat(SPEC.toString()).contains("fence=full");
    }

    @ParameterizedTest
    @EnumSource
    void everyAlgorithmAcceptsEveryParameterAtItsLargest(Algorithm algorithm) {
        RelaxedPool<String> pool = RelaxedPool.create(PoolSpec.of(algorithm)
                .withChunkSize(65_536)
                .withK(65_536)
                .withTreeHeight(20)
                .withPartitions(2)
                .withCapacity(Integer.MAX_VALUE - 1));
        pool.add("item");
        assertThat(pool.stats().size()).isEqualTo(1);
        assertThat(pool.poll()).isEqualTo("item");
    }
}
