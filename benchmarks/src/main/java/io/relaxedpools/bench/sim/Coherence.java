package io.relaxedpools.bench.sim;

import io.relaxedpools.bench.agent.Probe;
import io.relaxedpools.bench.sim.Scheduler.Context;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Charges accesses to lines. Caches are unlimited, so the only misses are those of coherence.
 *
 * <ul>
 *   <li>A read that misses copies the line from the nearest holder. A write takes it from all, and waits for the
 *       furthest. The transfers of one line follow one another, in the order in which they were asked for.
 *   <li>A write does not wait for its own transfer, but for that of the write before. A fence waits for all.
 *   <li>A quiet line that follows one in the core's cache has been prefetched, for writing if that one was written.
 * </ul>
 *
 * <p>Every miss happens in the order of virtual time. Hits may come early, which saves most switches between threads.
 */
final class Coherence {
    /** On a line that has not moved for {@link #QUIET}, a thread that hits may run this far ahead of the others. */
    private static final double LEAD = 250;

    private static final double QUIET = 2_000;

    private final Scheduler scheduler;
    private final SplittableRandom random;
    private final double nearNanos;
    private final double farNanos;
    /** For each core, the bits of all cores on its socket. */
    private final long[] neighbours = new long[Long.SIZE];

    private Transfers transfers = new Transfers();

    Coherence(Scheduler scheduler, int sockets, double transferNanos, SplittableRandom random) {
        this.nearNanos = transferNanos > 0 ? transferNanos : Costs.TRANSFER;
        this.farNanos = transferNanos > 0 ? transferNanos : Costs.TRANSFER_BETWEEN_SOCKETS;
        this.scheduler = scheduler;
        this.random = random;
        for (int core = 0; core < Long.SIZE; core++) {
            for (int other = core % sockets; other < Long.SIZE; other += sockets) {
                neighbours[core] |= 1L << other;
            }
        }
    }

    /** Returns the transfers since the last call. */
    Transfers takeTransfers() {
        Transfers taken = transfers;
        transfers = new Transfers();
        return taken;
    }

    /** @param block with the offset, names the field; null for a {@linkplain Machine#allocate bare line} */
    void access(Line line, int access, Heap.@Nullable Block block, long offset) {
        Context thread = scheduler.current;
        long core = 1L << thread.core;
        boolean write = access != Probe.READ;
        double lead = thread.now - line.freeAt > QUIET ? LEAD : 0;
        if (!line.allows(core, write) || thread.now > thread.turn + lead) {
            scheduler.awaitTurn();
            double kept = 0;
            if (!line.allows(core, write)) {
                kept = Costs.KEPT * transfer(line, access, block == null ? "the task" : block.nameAt(offset));
            }
            thread.turn = Math.max(thread.now + kept, scheduler.nextTime());
        }
        if (write) {
            line.writtenAt = thread.now;
        }
        thread.now += Costs.HIT;
        if (access >= Probe.VOLATILE_WRITE) {
            fence();
        }
    }

    void fence() {
        Context thread = scheduler.current;
        thread.now = Math.max(thread.now, thread.storedAt) + Costs.LOCKED;
    }

    /** Lets the others catch up. Call after any other wait, or change to their clocks. */
    void resynchronize() {
        scheduler.awaitTurn();
        scheduler.current.turn = scheduler.current.now;
    }

    /** Returns how long the line was under way. */
    private double transfer(Line line, int access, String field) {
        Context thread = scheduler.current;
        long core = 1L << thread.core;
        long near = neighbours[thread.core];
        boolean write = access != Probe.READ;
        boolean far = write ? (line.holders & ~near) != 0 : (line.holders & near) == 0;
        double nanos = (far ? farNanos : nearNanos) * (1 + random.nextDouble(-Costs.JITTER, Costs.JITTER));
        double asked = thread.now;
        Line previous = line.previous;
        if (previous != null
                && previous.allows(core, write)
                && asked - Math.max(line.freeAt, line.writtenAt) > Costs.PREFETCH_LEAD) {
            nanos *= Costs.PREFETCHED;
            write = previous.allows(core, true);
        }
        line.freeAt = Math.max(asked, line.freeAt) + nanos;
        line.holders = write ? core : line.holders | core;
        if (access == Probe.WRITE) {
            thread.now = Math.max(asked, thread.storedAt);
            thread.storedAt = Math.max(thread.now, line.freeAt);
        } else {
            thread.now = line.freeAt;
        }
        transfers.add(field, line.freeAt - asked);
        return nanos;
    }
}
