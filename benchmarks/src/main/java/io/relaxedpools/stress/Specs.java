package io.relaxedpools.stress;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Lets one test cover every algorithm. Its outcomes name the one that each sample drew. */
final class Specs {
    private static final List<PoolSpec> TINY = Arrays.stream(Algorithm.values())
            .map(algorithm -> PoolSpec.of(algorithm).withChunkSize(3).withK(2).withTreeHeight(1))
            .toList();

    private Specs() {}

    static PoolSpec any() {
        return TINY.get(ThreadLocalRandom.current().nextInt(TINY.size()));
    }
}
