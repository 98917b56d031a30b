package io.relaxedpools.internal;

import io.relaxedpools.cpu.Cpu;

/** The short wait of a consumer that has caught up with a busy producer. */
public final class Pause {
    private static final boolean MAY_SPIN = Cpu.current().usableCpus() > 1;

    private Pause() {}

    /**
     * Lets a batch build up, touching no shared memory: a consumer right behind its producer would pull the cache line
     * away on every item. Any thread that wants this CPU gets it first.
     */
    @SuppressWarnings("ThreadPriorityCheck")
    public static void forBatch(long nanos) {
        long start = System.nanoTime();
        Thread.yield();
        while (MAY_SPIN && System.nanoTime() - start < nanos) {
            Thread.onSpinWait();
        }
    }
}
