package io.relaxedpools.internal.kfifo;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Positions before which one side, the producers or the consumers, has nothing left to do: one for whole segments and
 * one for each lane. Positions count slots since the queue was made, so a hint means the same in every block.
 *
 * <p>Slots never go back, so a hint that was once true stays true. A late writer may lower one, which costs a second
 * look at part of one block and nothing else. That is why no CAS and no fence is needed. Release and acquire order the
 * writer's look at the slots before whatever the reader does next, so the reader may act as if it had looked itself.
 */
final class Hints {
    private static final VarHandle POSITIONS = MethodHandles.arrayElementVarHandle(long[].class);

    /** Keeps the positions 128 bytes from each other and from the ends of the array. */
    private static final int SPACING = 16;

    private final long[] positions;

    Hints(int lanes) {
        positions = new long[(lanes + 3) * SPACING];
    }

    /** Returns the start of a segment before which all are done. */
    long segment() {
        return (long) POSITIONS.getAcquire(positions, SPACING);
    }

    void passSegment(long position) {
        POSITIONS.setRelease(positions, SPACING, position);
    }

    /** Returns a position before which this lane, and every segment that ends earlier, is done. */
    long lane(int lane) {
        return (long) POSITIONS.getAcquire(positions, (lane + 2) * SPACING);
    }

    void passInLane(int lane, long position) {
        POSITIONS.setRelease(positions, (lane + 2) * SPACING, position);
    }
}
