package io.relaxedpools.internal.sizing;

/** Keeps at most two workers a CPU computing. More would gain only by taking CPU time from other threads. */
final class CpuUse {
    private static final int COMPUTING_PER_CPU = 2;

    /** With this share of the workers computing, the calls hardly wait at all. */
    private static final double ALL = 0.9;

    /** Of the moving average. */
    private static final long SPAN_NANOS = 100_000_000;

    private static final double SLACK = 0.25;

    private final int most;
    private double computing;

    CpuUse(int cpus) {
        this.most = COMPUTING_PER_CPU * cpus;
    }

    void add(Tick tick) {
        computing += Math.min(1, (double) tick.nanos() / SPAN_NANOS) * (tick.computing() - computing);
    }

    int most() {
        return most;
    }

    boolean allCompute(int workers) {
        return computing >= ALL * workers;
    }

    /** Returns how many too many computed in the sample. */
    int excess(Sample sample) {
        return (int) Math.round(sample.total().computing() - most - SLACK);
    }

    /** Returns how many workers there can be, if they compute as much as in the sample. */
    int limit(Sample sample) {
        return (int) (sample.workers()
                * (most + SLACK)
                / sample.latest(Sample.FEWEST_BATCHES).computing());
    }
}
