package io.relaxedpools.internal.salsa;

/**
 * How many items one consumer takes from a lane in a turn, and whether it does so without a fence. Both follow its
 * measured pace: slow items go one to a turn, so that no lane waits long, and only a long run of quick ones can repay
 * the barrier that a thief would need.
 */
final class Quantum {
    static final int MAX_LENGTH = 128;
    private static final long QUICK_TURN_NANOS = 50_000;

    private final ProcessBarrier barrier;
    private int length = 1;
    private long turnStart;
    /** Quick takes since this consumer last cost a thief a barrier. */
    private long heat;

    Quantum(ProcessBarrier barrier) {
        this.barrier = barrier;
    }

    int length() {
        return length;
    }

    boolean hasEarnedFenceFree() {
        int breakEven = barrier.breakEven();
        // Switching costs two fences a turn, which a short turn would not win back.
        return breakEven == 0 || (length == MAX_LENGTH && heat >= breakEven && breakEven != ProcessBarrier.NEVER);
    }

    void usedUp() {
        long now = System.nanoTime();
        if (now - turnStart < QUICK_TURN_NANOS) {
            heat += length;
            length = Math.min(MAX_LENGTH, 2 * length);
        } else {
            length = 1;
        }
        turnStart = now;
    }

    /** What comes after a lull may be slow, so the turn shrinks until it has proved otherwise. */
    void foundEmpty() {
        length = Math.max(1, length / 2);
    }

    void causedBarrier() {
        heat = 0;
    }
}
