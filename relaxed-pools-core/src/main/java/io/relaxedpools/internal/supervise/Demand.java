package io.relaxedpools.internal.supervise;

/** Follows the calls that wanted a worker and do not wait for one: those that found no room, or expired. */
final class Demand {
    /** They come one by one, so each stands for demand for this many ticks. */
    private static final int TICKS = 20;

    /** The same while every worker stays busy, so that rare ones behind slow tasks count too. */
    private static final int TICKS_IF_BUSY = 400;

    private int ticksSince = TICKS_IF_BUSY;
    private long lost;

    /**
     * For each tick. Returns how many calls were lost since the last.
     *
     * @param continuous whether the last tick was a moment ago
     */
    long advance(long lostEver, boolean turnedAway, boolean continuous) {
        long more = continuous ? lostEver - lost : 0;
        lost = lostEver;
        ticksSince = turnedAway || more > 0 ? 0 : continuous ? Math.min(TICKS_IF_BUSY, ticksSince + 1) : TICKS_IF_BUSY;
        return more;
    }

    boolean isRecent(boolean busy) {
        return ticksSince < (busy ? TICKS_IF_BUSY : TICKS);
    }
}
