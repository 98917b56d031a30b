package io.relaxedpools.stress;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** Lets one test cover every algorithm and both fence modes. Its outcomes name the algorithm that each sample drew. */
final class Specs {
    private static final List<PoolSpec> TINY = Stream.concat(
                    Arrays.stream(Algorithm.values()).map(PoolSpec::of),
                    Stream.of(PoolSpec.of(Algorithm.SALSA).withMembarrier()))
            .map(spec -> spec.withChunkSize(3).withK(2).withTreeHeight(1))
            .toList();

    private Specs() {}

    static PoolSpec any() {
        return TINY.get(ThreadLocalRandom.current().nextInt(TINY.size()));
    }
}
