package io.relaxedpools.bench.sim;

import org.jspecify.annotations.Nullable;

/** A cache line. A core that holds it alone may write it; several that hold it may only read. */
public final class Line {
    static final int BYTES = 64;

    /** The line at the next lower address. */
    final @Nullable Line previous;
    /** A bit for each core. */
    long holders;
    /** When its last transfer ends. The next cannot begin before. */
    double freeAt = Double.NEGATIVE_INFINITY;

    double writtenAt;

    Line(@Nullable Line previous, long holder) {
        this.previous = previous;
        this.holders = holder;
    }

    boolean allows(long core, boolean write) {
        return write ? holders == core : (holders & core) != 0;
    }
}
