package io.relaxedpools.internal.supervise;

import java.util.ArrayList;
import java.util.List;

/**
 * Tells how long some task has waited at least, from counts alone. If more tasks had come by some time than have left by now, one of
 * them still waits, in whatever order they leave. In FIFO order that is the oldest's wait, less the time between two marks.
 */
final class Arrivals {
    private static final int MOST_MARKS = 512;

    private record Mark(long time, long arrived) {}

    private List<Mark> marks = new ArrayList<>();

    synchronized void mark(long time, long left, long waiting) {
        marks.removeIf(mark -> waiting == 0 || mark.arrived <= left);
        long before = marks.isEmpty() ? left : marks.get(marks.size() - 1).arrived;
        if (left + waiting > before) {
            marks.add(new Mark(time, left + waiting));
        }
        if (marks.size() > MOST_MARKS) {
            thinOut();
        }
    }

    /** Keeps the first, and evenly spaced ones after it. */
    private void thinOut() {
        long step = (marks.get(marks.size() - 1).time - marks.get(0).time) / (MOST_MARKS / 2);
        List<Mark> kept = new ArrayList<>();
        for (Mark mark : marks) {
            if (kept.isEmpty() || mark.time - kept.get(kept.size() - 1).time >= step) {
                kept.add(mark);
            }
        }
        marks = kept;
    }

    synchronized long oldestNanos(long now, long left) {
        marks.removeIf(mark -> mark.arrived <= left);
        return marks.isEmpty() ? 0 : Math.max(0, now - marks.get(0).time);
    }

    synchronized void clear() {
        marks.clear();
    }
}
