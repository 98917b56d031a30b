package io.relaxedpools.internal.task;

/** Times in an {@code int}, to 17 ms. Their differences hold for 200 days. */
public final class Stamps {
    public static final int NONE = 0;

    private static final int SHIFT = 23;

    private Stamps() {}

    /** Rounds up, so that no age is overstated. */
    public static int of(long nanos) {
        return ((int) (nanos >> SHIFT) + 1) | 1;
    }

    /** Returns 0 for {@link #NONE}. */
    public static long nanosSince(int stamp, long now) {
        return stamp == NONE ? 0 : Math.max(0, (long) ((int) (now >> SHIFT) - stamp) << SHIFT);
    }
}
