package io.relaxedpools.internal.flow;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link FairQueue} knows of one competitor: how much worker time it has used. That is counted in <em>virtual
 * time</em>, which is nanoseconds divided by the weight. Virtual times wrap round, so only their differences count.
 */
public class Share {
    /** The virtual time of a nanosecond at weight 1. */
    private static final long UNIT = 1 << 16;

    static final long LEAST_DEBT_NANOS = 1_000_000_000L;
    static final long MOST_DEBT_NANOS = 30 * LEAST_DEBT_NANOS;
    /** Keeps virtual times within a quarter of their range of each other. */
    private static final long MOST_NANOS = 1L << 44;

    private long stride = UNIT;
    /** The virtual time of all that its calls had used when it was last asked. */
    private long used;

    private long lastAsked;
    private int running;
    /** The usual length of a call, which each running call is charged on top of its time. It is 0 until one has ended. */
    private long usual;

    private long lastEnd;

    // The queue's: its position, and its links in the pairing heap.
    long tag;
    boolean newcomer;
    long arrival;
    boolean queued;

    @Nullable
    Share child;

    @Nullable
    Share sibling;
    /** The parent, or else the sibling before. */
    @Nullable
    Share before;

    final void setWeight(int weight, long now) {
        accrue(now);
        stride = Math.round((double) UNIT / weight);
    }

    final long usedAt(long now) {
        accrue(now);
        return used;
    }

    /** Returns what it is ranked by, which never falls between a start or an end and the next. */
    final long timeAt(long now) {
        return usedAt(now) + stride * Math.min(MOST_NANOS, running * usual);
    }

    private void accrue(long now) {
        if (running > 0) {
            used += stride * Math.min(MOST_NANOS, running * Math.min(MOST_NANOS, now - lastAsked));
        }
        lastAsked = now;
    }

    /** Call after {@link #usedAt}. */
    final void setUsed(long time) {
        used = time;
    }

    /** Returns how far it may be from the others. A greater lead is forgiven, so that it soon recovers from a hang. */
    final long mostLead() {
        long debt = Math.max(LEAST_DEBT_NANOS, Math.min(MOST_DEBT_NANOS, 4 * usual));
        return stride * Math.min(MOST_NANOS, debt + running * usual);
    }

    /** Returns whether its virtual time is too old to mean anything. */
    final boolean isStale(long now) {
        return running == 0 && (usual == 0 || now - lastEnd > MOST_DEBT_NANOS);
    }

    /** Returns whether a call has ever ended. A hint, for any thread. */
    public final boolean seemsToHaveRun() {
        return usual != 0;
    }

    final boolean isRunning() {
        return running > 0;
    }

    final void start(long now) {
        accrue(now);
        running++;
    }

    final void end(long started, long now) {
        accrue(now);
        running--;
        long nanos = Math.max(1, now - started);
        // On a coarse clock, a call must not be free.
        used += now == started ? stride : 0;
        // One long call moves it only a little.
        long next = usual == 0 ? nanos : usual + (Math.min(nanos, 4 * usual + 64) - usual) / 8;
        usual = Math.min(MOST_DEBT_NANOS, next);
        lastEnd = now;
    }
}
