package io.relaxedpools.bench.sim;

/** The model's prices, in nanoseconds. {@code benchmarks/simulator.md} gives the source of each. */
final class Costs {
    /** An access that hits, with its share of the instructions around it. */
    static final double HIT = 0.2;
    /** A locked instruction, which is also how HotSpot fences on x86. */
    static final double LOCKED = 6;

    static final double NEW_LINE = 4;
    static final double TRANSFER = 51;
    static final double TRANSFER_BETWEEN_SOCKETS = 108;
    /** The share of a transfer for which a core keeps its new line, although the next has asked for it. */
    static final double KEPT = 0.37;
    /** Each transfer is up to this share longer or shorter, by the seed, so that no threads fall into step. */
    static final double JITTER = 0.1;
    /** The share of a transfer that a core waits for if it reads lines in order. */
    static final double PREFETCHED = 0.25;
    /** For that, nobody else may have used the line for this long. */
    static final double PREFETCH_LEAD = 500;

    static final double CLOCK = 29;
    static final double SPIN = 19;
    static final double YIELD = 1_500;
    /** What an unpark costs its caller, if the thread is parked. */
    static final double UNPARK = 6_400;
    /** From the start of that call until the thread runs. */
    static final double WAKE = 13_000;

    static final double MEMBARRIER = 21_000;
    /** What a {@code membarrier} costs each other core that is running. */
    static final double MEMBARRIER_INTERRUPT = 12_700;

    private Costs() {}
}
