package io.relaxedpools.internal.salsa;

import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.internal.store.StoreSettings;

/**
 * The choices that SALSA makes by itself. Tests and benchmarks vary them to reach, or to weigh, each mechanism.
 *
 * @param lanes how many producers the algorithm sees; a power of two
 * @param barrier what a thief pays to rob a fence-free owner
 * @param balancing whether producers prefer consumers that have a spare chunk
 * @param firstPosition where each lane starts counting
 */
public record SalsaTuning(int lanes, ProcessBarrier barrier, boolean balancing, long firstPosition) {
    private static final int MIN_LANES = 8;
    private static final int MAX_LANES = 64;

    /** Returns the tuning for this machine. It loads native code only if the settings ask for {@code membarrier}. */
    public static SalsaTuning of(StoreSettings settings) {
        // Enough lanes that producers which run at the same time seldom share one, and few enough to scan quickly.
        int lanes = Integer.highestOneBit(4 * Cpu.current().usableCpus() - 1);
        ProcessBarrier barrier = settings.membarrier() ? Membarrier.system() : ProcessBarrier.NONE;
        return new SalsaTuning(Math.max(MIN_LANES, Math.min(MAX_LANES, lanes)), barrier, true, 0);
    }

    public SalsaTuning withBarrier(ProcessBarrier other) {
        return new SalsaTuning(lanes, other, balancing, firstPosition);
    }

    public SalsaTuning withoutBalancing() {
        return new SalsaTuning(lanes, barrier, false, firstPosition);
    }
}
