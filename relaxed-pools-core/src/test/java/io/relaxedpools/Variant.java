package io.relaxedpools;

import io.relaxedpools.internal.salsa.ProcessBarrier;
import io.relaxedpools.internal.salsa.SalsaStore;
import io.relaxedpools.internal.salsa.SalsaTuning;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** One configuration that the contract suites run on. A new {@link Algorithm} joins them by itself. */
public record Variant(String name, PoolSpec spec) {
    private static final Set<String> PARTITIONED = Set.of("CAFE", "K_FIFO", "MS_QUEUE");

    /** Each algorithm as a user gets it. */
    public static List<Variant> defaults() {
        List<Variant> variants = new ArrayList<>();
        for (Algorithm algorithm : Algorithm.values()) {
            variants.add(new Variant(algorithm.name(), PoolSpec.of(algorithm)));
        }
        return variants;
    }

    /** The defaults, the smallest sizes, partitions, and both of SALSA's fence modes. */
    public static List<Variant> all() {
        List<Variant> variants = defaults();
        for (Variant variant : defaults()) {
            PoolSpec tiny = variant.spec.withChunkSize(1).withK(1).withTreeHeight(0);
            if (Set.of("SALSA", "CAFE", "K_FIFO").contains(variant.name)) {
                variants.add(new Variant(variant.name + " tiny", tiny));
            }
            if (variant.name.equals("K_FIFO")) {
                variants.add(new Variant("K_FIFO auto", variant.spec.withAdaptiveK()));
            }
            if (PARTITIONED.contains(variant.name)) {
                variants.add(new Variant(variant.name + " in 3 partitions", variant.spec.withPartitions(3)));
            }
        }
        PoolSpec membarrier = PoolSpec.of(Algorithm.SALSA).withMembarrier();
        variants.add(new Variant("SALSA with membarrier", membarrier));
        variants.add(new Variant("SALSA always fence-free", membarrier.withStore(settings -> {
            SalsaTuning tuning = SalsaTuning.of(settings);
            return new SalsaStore<>(settings, tuning.withBarrier(eager(tuning.barrier())));
        })));
        return variants;
    }

    /** The system's barrier, relied on from the first take; full fences where the system has none. */
    private static ProcessBarrier eager(ProcessBarrier system) {
        return system == ProcessBarrier.NONE
                ? system
                : new ProcessBarrier() {
                    @Override
                    public void fenceAllThreads() {
                        system.fenceAllThreads();
                    }

                    @Override
                    public int breakEven() {
                        return 0;
                    }
                };
    }

    public <E> RelaxedPool<E> pool() {
        return RelaxedPool.create(spec);
    }

    public <E> RelaxedPool<E> pool(int capacity) {
        return RelaxedPool.create(spec.withCapacity(capacity));
    }

    @Override
    public String toString() {
        return name;
    }
}
