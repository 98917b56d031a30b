package com.example.released;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.SpscQueue;
import io.relaxedpools.atomic.ContentionPolicy;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The package {@code io.relaxedpools}. */
final class QueueApi {
    private QueueApi() {}

    static void use() throws InterruptedException {
        for (Algorithm algorithm : List.of(
                Algorithm.SALSA, Algorithm.CAFE, Algorithm.K_FIFO, Algorithm.MS_QUEUE, Algorithm.WORK_STEALING)) {
            usePool(spec(algorithm));
        }
        SpscQueue<String> pipe = new SpscQueue<>(2);
        Expect.equal(2, pipe.capacity());
        Expect.equal(List.of(true, true, false), List.of(pipe.offer("a"), pipe.offer("b"), pipe.offer("c")));
        Expect.equal("a", pipe.poll());
        Expect.equal(List.of("b"), List.copyOf(pipe));
    }

    private static PoolSpec spec(Algorithm algorithm) {
        PoolSpec spec = PoolSpec.of(algorithm)
                .withCapacity(3)
                .withChunkSize(4)
                .withK(5)
                .withTreeHeight(2)
                .withPartitions(1)
                .withContentionPolicy(ContentionPolicy.none());
        Expect.equal(algorithm, spec.algorithm());
        Expect.equal(
                List.of(3, 4, 5, 2, 1),
                List.of(spec.capacity(), spec.chunkSize(), spec.k(), spec.treeHeight(), spec.partitions()));
        Expect.equal(ContentionPolicy.none(), spec.contentionPolicy());
        Expect.equal(
                List.of(false, true),
                List.of(spec.isAdaptiveK(), spec.withAdaptiveK().isAdaptiveK()));
        Expect.equal(spec, spec.withK(5));
        Expect.thrown(IllegalArgumentException.class, () -> spec.withCapacity(-1));
        return spec;
    }

    private static void usePool(PoolSpec spec) throws InterruptedException {
        RelaxedPool<String> pool = RelaxedPool.create(spec);
        PoolStats stats = pool.stats();
        Expect.equal(List.of(0L, 0L), List.of(stats.steals(), stats.failedCas()));
        pool.put("a");
        pool.addAll(List.of("b", "c"));
        Expect.equal(false, pool.offer("d"));
        Expect.equal(3L, stats.size());
        Expect.equal(spec.algorithm() == Algorithm.K_FIFO ? 5 : 0, stats.k());
        Expect.that(
                Set.of(PoolStats.FenceMode.FULL, PoolStats.FenceMode.MEMBARRIER).contains(stats.fenceMode()),
                "an unknown fence mode");
        Expect.equal(true, pool.remove("b"));
        Set<String> taken = new TreeSet<>(Set.of(pool.take()));
        pool.drainTo(taken);
        Expect.equal(Set.of("a", "c"), taken);
        Expect.equal(3, pool.remainingCapacity());
    }
}
