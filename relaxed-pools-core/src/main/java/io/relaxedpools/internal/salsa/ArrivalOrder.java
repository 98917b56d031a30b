package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.jit.SlowPath;
import java.util.ArrayDeque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * One consumer's estimate of which lane holds the oldest items, at no cost to producers. While there is a backlog, the
 * consumer takes a snapshot of the lanes' ends now and then. Items that a snapshot covers are older than all others.
 *
 * <p>The interval between snapshots follows the age of the backlog, so that {@link #MAX_SNAPSHOTS} span all of it. It
 * is at least {@link #MIN_INTERVAL_NANOS}, and items added within one interval count as equally old.
 */
final class ArrivalOrder {
    static final long MIN_INTERVAL_NANOS = 1_000_000;
    private static final int MAX_SNAPSHOTS = 32;
    /** Each allocation that fails costs full collections. */
    private static final long PAUSE_WITHOUT_MEMORY_NANOS = 10_000_000_000L;

    private static final java.util.function.Consumer<ArrivalOrder> TAKE_SNAPSHOT = ArrivalOrder::takeSnapshot;

    private final Lanes lanes;
    /** Oldest first. It never has to grow. */
    private final ArrayDeque<long[]> snapshots = new ArrayDeque<>(MAX_SNAPSHOTS);

    private long interval = MIN_INTERVAL_NANOS;
    private long lastSnapshot;
    /** Lanes whose items are equally old are served round robin, from the one after this. */
    private int lastLane;

    ArrivalOrder(Lanes lanes, long now) {
        this.lastSnapshot = now;
        this.lanes = lanes;
    }

    /** Takes a snapshot if one is due. */
    void observe(long now) {
        if (now - lastSnapshot >= interval) {
            lastSnapshot = now;
            SlowPath.run(TAKE_SNAPSHOT, this);
        }
    }

    private void takeSnapshot() {
        try {
            if (snapshots.size() == MAX_SNAPSHOTS) {
                dropEverySecond();
                interval *= 2;
            } else if (snapshots.size() < MAX_SNAPSHOTS / 4) {
                interval = Math.max(MIN_INTERVAL_NANOS, interval / 2);
            }
            snapshots.addLast(lanes.ends());
        } catch (OutOfMemoryError e) {
            // Taking items is how memory comes back, so a poll does without the snapshot.
            lastSnapshot += PAUSE_WITHOUT_MEMORY_NANOS;
        }
    }

    private void dropEverySecond() {
        Iterator<long[]> each = snapshots.iterator();
        for (boolean drop = true; each.hasNext(); drop = !drop) {
            each.next();
            if (drop) {
                each.remove();
            }
        }
    }

    boolean hasOverdue() {
        return snapshots.size() > 1;
    }

    /** Returns a lane with one of the oldest items, or null if no item is known to have waited a whole interval. */
    @Nullable
    Lane oldestLane() {
        while (hasOverdue()) {
            long[] ends = snapshots.getFirst();
            for (int step = 1; step <= ends.length; step++) {
                Lane lane = lanes.get(lastLane + step);
                if (lane.hasItemBefore(ends[lane.id])) {
                    lastLane = lane.id;
                    return lane;
                }
            }
            snapshots.removeFirst();
        }
        return null;
    }

    /** The store was found empty. */
    void reset(long now) {
        snapshots.clear();
        interval = MIN_INTERVAL_NANOS;
        lastSnapshot = now;
    }
}
