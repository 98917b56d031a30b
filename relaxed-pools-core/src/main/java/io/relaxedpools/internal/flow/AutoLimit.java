package io.relaxedpools.internal.flow;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** What a group keeps for its controller, and the limit that it gets from it. */
public final class AutoLimit {
    /** A group may run this many times as many calls as it leaves workers for. */
    public static final int FACTOR = 7;

    /** The executor's size. */
    public interface Bounds {
        /** Returns whether each group without a concurrency of its own gets a controller. */
        boolean isAuto();

        int ceiling();

        /** Returns the size of the fixed pool that a controller replaces, at which it starts. */
        int initial();
    }

    /** Calls that have ended, with the sums of their run times and of the squares of those. */
    public record Ended(long count, long failed, double nanos, double squares) {}

    final Bounds bounds;
    private final AtomicInteger blocked = new AtomicInteger();
    private volatile boolean turnedAway;
    /** 0 until a controller has set it. */
    private volatile int found;

    private volatile @Nullable String reason;

    // Written under the scheduler's monitor.
    private long count;
    private long failed;
    private double nanos;
    private double squares;

    AutoLimit(Bounds bounds) {
        this.bounds = bounds;
    }

    int get() {
        int ceiling = bounds.ceiling();
        int own = found;
        return own > 0
                ? Math.min(own, ceiling)
                : Math.max(1, Math.min(bounds.initial(), ceiling * FACTOR / (FACTOR + 1)));
    }

    /** The caller has the scheduler look again. */
    public void set(int limit, @Nullable String why) {
        found = limit;
        reason = why;
    }

    @Nullable
    String reason() {
        return reason;
    }

    void countEnd(long runNanos, boolean failure) {
        count++;
        failed += failure ? 1 : 0;
        nanos += runNanos;
        squares += (double) runNanos * runNanos;
    }

    /** Plain, as a hint. Those that it misses are taken at the next tick. */
    public boolean seemsToHaveEnded() {
        return count != 0;
    }

    Ended takeEnded() {
        Ended taken = new Ended(count, failed, nanos, squares);
        count = 0;
        failed = 0;
        nanos = 0;
        squares = 0;
        return taken;
    }

    public void noteTurnedAway() {
        if (!turnedAway) {
            turnedAway = true;
        }
    }

    public boolean wasTurnedAway() {
        return turnedAway;
    }

    public boolean takeTurnedAway() {
        boolean was = turnedAway;
        if (was) {
            turnedAway = false;
        }
        return was;
    }

    public void addBlocked(int submitters) {
        blocked.addAndGet(submitters);
    }

    public int blocked() {
        return blocked.get();
    }
}
