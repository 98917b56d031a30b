package io.relaxedpools.bench.load.harness;

/**
 * The times of the workloads that keep their own, in seconds.
 *
 * @param quick whether they are cut so short that a run shows only that it works
 */
public record Pace(boolean quick) {
    /** The system property that tells a fork to be quick. */
    public static final String QUICK = "bench.quick";

    /** A stretch that is left out, and the measured one that follows it. */
    public record Phase(double settle, double measure) {}

    public static Pace ofFork() {
        return new Pace(Boolean.getBoolean(QUICK));
    }

    public double scaled(double seconds) {
        return quick ? seconds / 6 : seconds;
    }

    public Phase phase(double settle, double measure) {
        return new Phase(scaled(settle), scaled(measure));
    }

    public static long nanos(double seconds) {
        return Math.round(seconds * 1e9);
    }
}
