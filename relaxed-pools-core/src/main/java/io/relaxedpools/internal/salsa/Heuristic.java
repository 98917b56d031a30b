package io.relaxedpools.internal.salsa;

/** What {@link RoundRobin} does beyond going round the lanes. The benchmarks switch each off to show what it is worth. */
public enum Heuristic {
    /** A lane is left to a consumer that is getting on with it. */
    SERVED_LANES,
    /** After meeting such a lane, a consumer of quick items goes back to the one that it served last. */
    HOME_LANE,
    /** It stays instead in a lane that gets only passing visits, and has a backlog. */
    NEGLECTED_LANE,
    /** While items wait for milliseconds, most quanta go to the lane with the oldest. */
    AGE_ORDER,
    /** A consumer that catches up with a fast producer pauses for a batch. */
    CATCH_UP_PAUSE;

    @SuppressWarnings("EnumOrdinal") // never stored
    int bit() {
        return 1 << ordinal();
    }
}
