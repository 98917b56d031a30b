package io.relaxedpools.bench.load;

import java.util.List;

/**
 * The times of the sizing workloads, in seconds.
 *
 * @param quick whether they are cut so short that a run shows only that it works
 */
public record Pace(boolean quick) {
    /** The system property that tells a fork to be quick. */
    public static final String QUICK = "bench.quick";

    /** A stretch that is left out, and the measured one that follows it. */
    record Phase(double settle, double measure) {}

    List<Phase> phases(Workload workload, String contender) {
        boolean adapts = SizedExecutor.adapts(contender);
        Phase usual = phase(adapts ? 3 : 1, 2);
        Phase afterChange = phase(adapts ? 5 : 1, 2);
        return switch (workload) {
            case SIZING_LATENCY -> List.of(usual, afterChange, afterChange);
            case SIZING_MIX, SIZING_TWO_KNEES -> List.of(phase(3, 8));
            case SIZING_OVERLOAD ->
                List.of(contender.equals(SizedExecutor.AUTO) ? phase(3, quick ? 10 : 300) : phase(3, 2));
            // An overloaded service, and the compiler, take their time whatever the contender.
            case SIZING_SLOWING, SIZING_TINY -> List.of(phase(3, 2));
            default -> List.of(usual);
        };
    }

    double longTask() {
        return quick ? 1 : 30;
    }

    /** Returns how long a contender may take to start all of a batch, before it counts as stuck. */
    double patience() {
        return quick ? 3 : 10;
    }

    double scaled(double seconds) {
        return quick ? seconds / 6 : seconds;
    }

    /** Returns about how long a fork takes. */
    public double seconds(Workload workload, String contender) {
        double batch = contender.equals(Contenders.BOOT) || contender.startsWith("netflix") ? patience() : 1;
        return 0.5
                + switch (workload) {
                    case SIZING_CHILDREN -> batch;
                    case SIZING_LONG -> longTask() + batch;
                    default ->
                        phases(workload, contender).stream()
                                .mapToDouble(phase -> phase.settle() + phase.measure())
                                .sum();
                };
    }

    private Phase phase(double settle, double measure) {
        return new Phase(scaled(settle), scaled(measure));
    }

    static long nanos(double seconds) {
        return Math.round(seconds * 1e9);
    }
}
