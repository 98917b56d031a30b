package io.relaxedpools.internal.salsa;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.store.StoreSettings;
import java.util.function.LongSupplier;

/**
 * The choices that SALSA makes by itself. Tests and benchmarks vary them to reach, or to weigh, each mechanism.
 *
 * @param lanes how many producers the algorithm sees; a power of two
 * @param barrier what a thief pays to steal from a fence-free owner
 * @param balancing whether producers prefer consumers that have a spare chunk
 * @param backoff whether a consumer that catches up with a fast producer may pause
 * @param firstPosition where each lane starts counting
 * @param clock the time in nanoseconds, by which consumers pace themselves
 */
public record SalsaTuning(
        int lanes, ProcessBarrier barrier, boolean balancing, boolean backoff, long firstPosition, LongSupplier clock) {
    /** Not a method reference, whose call a model checker could not replace. */
    @SuppressWarnings("UnnecessaryLambda")
    private static final LongSupplier SYSTEM_CLOCK = () -> System.nanoTime();

    /** Uses the system's clock. */
    public SalsaTuning(int lanes, ProcessBarrier barrier, boolean balancing, long firstPosition) {
        this(lanes, barrier, balancing, true, firstPosition, SYSTEM_CLOCK);
    }

    /** Returns the tuning for this machine. It loads native code only if the settings ask for {@code membarrier}. */
    public static SalsaTuning of(StoreSettings settings) {
        ProcessBarrier barrier = settings.membarrier() ? Membarrier.system() : ProcessBarrier.NONE;
        return new SalsaTuning(
                UsableCpus.stripes(), barrier, true, settings.capacity() >= Backoff.MIN_CAPACITY, 0, SYSTEM_CLOCK);
    }

    public SalsaTuning withBarrier(ProcessBarrier other) {
        return new SalsaTuning(lanes, other, balancing, backoff, firstPosition, clock);
    }

    public SalsaTuning withLanes(int count) {
        return new SalsaTuning(count, barrier, balancing, backoff, firstPosition, clock);
    }

    public SalsaTuning withoutBalancing() {
        return new SalsaTuning(lanes, barrier, false, backoff, firstPosition, clock);
    }
}
