package io.relaxedpools.internal.sizing;

/**
 * The sum of some ticks.
 *
 * @param workerNanos how long all calls ran in them, ended or not
 */
record Batch(long nanos, Calls ended, long lost, double workerNanos, double computingNanos) {
    static final Batch NONE = new Batch(0, Calls.NONE, 0, 0, 0);

    Batch plus(Tick tick) {
        double time = tick.nanos();
        return plus(new Batch(tick.nanos(), tick.ended(), tick.lost(), time * tick.running(), time * tick.computing()));
    }

    Batch plus(Batch next) {
        return new Batch(
                nanos + next.nanos,
                ended.plus(next.ended),
                lost + next.lost,
                workerNanos + next.workerNanos,
                computingNanos + next.computingNanos);
    }

    /** Returns the share of the calls that got to run. Where it is low, one that fails would have been lost anyway. */
    double shareRun() {
        return lost == 0 ? 1 : (double) ended.count() / (ended.count() + lost);
    }

    double computing() {
        return computingNanos / Math.max(1, nanos);
    }
}
