package io.relaxedpools.internal.sizing;

/**
 * What became of the calls in the few milliseconds since the last tick.
 *
 * @param lost how many were refused, or expired before they began
 * @param waiting whether any waits at the end: for a worker, its key or a limit, or for room
 * @param running how many run at the end
 * @param computing how many of those are on a CPU or waiting for one
 * @param parents whether the running calls seem to wait for calls of their own that the same limit holds back
 */
public record Tick(
        long nanos, Calls ended, long lost, boolean waiting, int running, double computing, boolean parents) {
    /** How often the controller expects one. */
    public static final long PERIOD_NANOS = 5_000_000;

    public static final long LONGEST_PERIOD_NANOS = 10 * PERIOD_NANOS;

    /** Stands for a time without ticks, of which only the outcomes are known. */
    public static Tick unwatched(long ended, long failed) {
        return new Tick(0, Calls.untimed(ended, failed), 0, false, 0, 0, false);
    }
}
