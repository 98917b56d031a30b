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
 *   <li>A read of a quiet line that follows one in the core's cache has been prefetched, and costs less.
 * </ul>
 *
 * <p>Every miss happens in the order of virtual time. A thread that hits may run a little ahead of the others, which
 * saves switches and lets it finish with a line that it has just been given.
 */
final class Coherence {
    private static final double LEAD = 15;
    /** On lines that have not moved for {@link #QUIET}, a longer lead changes little. */
    private static final double LEAD_IF_QUIET = 250;

    private static final double QUIET = 2_000;

    private final Scheduler scheduler;
    private final SplittableRandom random;
    /** For each core, the bits of all cores on its socket. */
    private final long[] neighbours = new long[Long.SIZE];

    private Transfers transfers = new Transfers();

    Coherence(Scheduler scheduler, int sockets, SplittableRandom random) {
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
        double lead = thread.now - line.freeAt > QUIET ? LEAD_IF_QUIET : LEAD;
        if (!line.allows(core, write) || thread.now > thread.turn + lead) {
            scheduler.awaitTurn();
            if (!line.allows(core, write)) {
                transfer(line, access, block == null ? "the task" : block.nameAt(offset));
            }
            thread.turn = Math.max(thread.now, scheduler.nextTime());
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

    private void transfer(Line line, int access, String field) {
        Context thread = scheduler.current;
        long core = 1L << thread.core;
        long near = neighbours[thread.core];
        boolean write = access != Probe.READ;
        boolean far = write ? (line.holders & ~near) != 0 : (line.holders & near) == 0;
        double nanos = (far ? Costs.TRANSFER_BETWEEN_SOCKETS : Costs.TRANSFER)
                * (1 + random.nextDouble(-Costs.JITTER, Costs.JITTER));
        double asked = thread.now;
        if (!write && isPrefetched(line, core, asked)) {
            nanos *= Costs.PREFETCHED;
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
    }

    private static boolean isPrefetched(Line line, long core, double now) {
        return line.previous != null
                && line.previous.allows(core, false)
                && now - Math.max(line.freeAt, line.writtenAt) > Costs.PREFETCH_LEAD;
    }
}
