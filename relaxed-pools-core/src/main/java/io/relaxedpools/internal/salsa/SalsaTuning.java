package io.relaxedpools.internal.salsa;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.store.StoreSettings;
import java.util.function.LongSupplier;

/**
 * The choices that SALSA makes by itself. Tests and benchmarks vary them to reach, or to weigh, each mechanism.
 *
 * @param lanes how many producers the algorithm sees; a power of two
 * @param barrier what a thief pays to steal from a fence-free owner
 * @param omitted the heuristics that are switched off, one bit each
 * @param firstPosition where each lane starts counting
 * @param clock the time in nanoseconds, by which consumers pace themselves
 */
public record SalsaTuning(int lanes, ProcessBarrier barrier, int omitted, long firstPosition, LongSupplier clock) {
    /** Not a method reference, whose call a model checker could not replace. */
    @SuppressWarnings("UnnecessaryLambda")
    private static final LongSupplier SYSTEM_CLOCK = () -> System.nanoTime();

    /** Uses the system's clock. */
    public SalsaTuning(int lanes, ProcessBarrier barrier, long firstPosition) {
        this(lanes, barrier, 0, firstPosition, SYSTEM_CLOCK);
    }

    /** Returns the tuning for this machine. It loads native code only if the settings ask for {@code membarrier}. */
    public static SalsaTuning of(StoreSettings settings) {
        ProcessBarrier barrier = settings.membarrier() ? Membarrier.system() : ProcessBarrier.NONE;
        SalsaTuning all = new SalsaTuning(UsableCpus.stripes(), barrier, 0);
        return settings.capacity() >= Backoff.MIN_CAPACITY ? all : all.without(Heuristic.CATCH_UP_PAUSE);
    }

    boolean uses(Heuristic heuristic) {
        return (omitted & heuristic.bit()) == 0;
    }

    public SalsaTuning without(Heuristic heuristic) {
        return new SalsaTuning(lanes, barrier, omitted | heuristic.bit(), firstPosition, clock);
    }

    public SalsaTuning withBarrier(ProcessBarrier other) {
        return new SalsaTuning(lanes, other, omitted, firstPosition, clock);
    }

    public SalsaTuning withLanes(int count) {
        return new SalsaTuning(count, barrier, omitted, firstPosition, clock);
    }
}
