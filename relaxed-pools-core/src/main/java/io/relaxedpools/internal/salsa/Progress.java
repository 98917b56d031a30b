package io.relaxedpools.internal.salsa;

import java.util.Arrays;

/**
 * What one consumer has seen of the others' progress. A lane is left to another consumer only on evidence that it is
 * getting on with it: the position of the lane's oldest item has moved since the last look.
 */
final class Progress {
    private static final long NEVER_SEEN = Long.MIN_VALUE;

    private final ConsumerPool own;
    private final Quantum quantum;
    /** For each lane, where its oldest item stood at the last look. */
    private final long[] seen;
    /** For each lane, how many items this consumer had taken by then. */
    private final long[] takenThen;

    private boolean keptPace;

    Progress(int lanes, ConsumerPool own, Quantum quantum) {
        this.quantum = quantum;
        this.takenThen = new long[lanes];
        this.own = own;
        this.seen = new long[lanes];
        Arrays.fill(seen, NEVER_SEEN);
    }

    /**
     * Looks whether another consumer serves the lane. It reads the claim of the lane's first chunk and no slot, so it costs
     * the owner one cache miss and the producer none.
     */
    boolean findServed(Lane lane) {
        Chunk first = lane.head();
        Claim owner = first.claim;
        if (!owner.isAtWorkBeside(own)) {
            return false;
        }
        int index = owner.index(first);
        return index < first.slots.length && hasMoved(lane, first.base + index);
    }

    /** The same for a chunk that is known to hold the lane's oldest item, and which is then recorded whoever has it. */
    boolean findServed(Lane lane, Chunk oldest, Claim owner) {
        return hasMoved(lane, oldest.base + owner.index(oldest)) && owner.isAtWorkBeside(own);
    }

    private boolean hasMoved(Lane lane, long position) {
        long before = seen[lane.id];
        seen[lane.id] = Math.max(before, position);
        long takenSince = quantum.taken() - takenThen[lane.id];
        takenThen[lane.id] += takenSince;
        if (before == NEVER_SEEN || position <= before) {
            return false;
        }
        keptPace = 2 * (position - before) >= takenSince;
        return true;
    }

    /** Returns whether the lane last found served had moved by at least half as many items as this consumer took. */
    boolean keptPace() {
        return keptPace;
    }
}
