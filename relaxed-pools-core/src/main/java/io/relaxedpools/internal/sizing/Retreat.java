package io.relaxedpools.internal.sizing;

/**
 * The time from when calls begin to fail at the base until some succeed at a smaller size. The cause may be the size or an
 * outage, and either way fewer workers lose fewer calls.
 */
final class Retreat {
    private final int former;
    private boolean allFailed;
    private boolean exhausted;

    Retreat(int former) {
        this.former = former;
    }

    /** Returns the size at which it began. */
    int former() {
        return former;
    }

    void noteAllFailed() {
        allFailed = true;
    }

    boolean allFailed() {
        return allFailed;
    }

    /** The fewest workers that can start a call have had no success, so no size is to blame. */
    void exhaust() {
        exhausted = true;
    }

    boolean isExhausted() {
        return exhausted;
    }
}
