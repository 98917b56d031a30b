package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.Pace;
import io.relaxedpools.bench.load.Workload;

/** The rounds of one fork. Warm-up rounds are many and short, because the compiler catches up between them. */
record Timing(int warmUps, int warmUpMillis, int rounds, int roundMillis) {
    /** Starting and ending a JVM, and the compiler's catching up; as seen on two cores. */
    private static final double FORK_SECONDS = 0.8;

    /** @param millis the length of an ordinary measured round */
    static Timing of(Workload workload, int millis) {
        int half = Math.max(1, millis / 2);
        return switch (workload) {
            // Spring's proxy is much more code to compile.
            case ASYNC, ASYNC_KEYED, ASYNC_FAIR_1, ASYNC_FAIR_100, ASYNC_JOIN, ASYNC_FORK_JOIN, ASYNC_VIRTUAL_JOIN ->
                new Timing(8, millis, 3, 2 * millis);
            // One long round, so that a percentile rests on all of the fork's tasks.
            case LATENCY_1K -> new Timing(2, half, 1, 10 * millis);
            case LATENCY_50K -> new Timing(2, half, 1, 5 * millis);
            // Long enough for the controller to answer each of the four phases.
            case CHANGING_LOAD -> new Timing(2, millis, 1, 6 * millis);
            // The compiler competes with the tasks for the CPUs, and each round begins with every worker parked.
            case CPU_10_US, CPU_1_MS -> new Timing(10, millis, 2, 3 * millis);
            case SLEEP_1_MS -> new Timing(3, millis, 2, 2 * millis);
            // The compiler needs longer when the load leaves it little CPU.
            case TINY_TASKS,
                    SPAWNING,
                    MECHANISMS,
                    QUEUE,
                    BLOCK,
                    CALLER_RUNS,
                    PUT_TAKE,
                    FORK_JOIN,
                    CHAIN,
                    PREDICTED_QUEUE,
                    PREDICTED_TASKS -> new Timing(6, millis, 3, millis);
            // Long rounds, since a thread that loses its CPU is away for milliseconds.
            case BUSY_ROUND_TRIP,
                    BUSY_PUT_TAKE,
                    BUSY_2_MS,
                    BUSY_REJECT_0,
                    BUSY_CALLER_RUNS_0,
                    BUSY_BLOCK_0,
                    BUSY_REJECT_100,
                    BUSY_CALLER_RUNS_100,
                    BUSY_BLOCK_100 -> new Timing(6, millis, 3, 3 * millis);
            case VIRTUAL_LOCK, MANY_KEYS, HOT_KEY -> new Timing(6, millis, 3, millis);
            // Each of the submitters ends a round with one more task.
            case BLOCKED_SUBMITTERS -> new Timing(2, 5 * millis, 2, 5 * millis);
            // A round is at least one burst, so a shorter run has fewer of them.
            case VIRTUAL_SLEEP_1_S -> new Timing(millis / 60, 1000, Math.max(1, millis / 50), 1000);
            case VIRTUAL_SLEEP_100_MS, VIRTUAL_TINY -> new Timing(4, 3 * millis, 3, 2 * millis);
            // A round takes as long as its keys need.
            case LIVE_KEYS_100K -> new Timing(3, 1, 3, 1);
            case LIVE_KEYS_1M -> new Timing(1, 1, 2, 1);
            case IDLE -> new Timing(1, half, 2, half);
            // Counts, and small loops that compile at once.
            case ALLOCATION, COSTS, CAS, CAS_QUEUE, CAS_STACK, LOCK -> new Timing(2, half, 3, half);
            default -> new Timing(4, half, 3, millis);
        };
    }

    static double estimatedSeconds(Case each, Options options) {
        if (each.isSimulated()) {
            return 1.5 + options.millis() / 50.0;
        }
        if (each.workload().isSharing()) {
            return options.quick ? 2.5 : 12;
        }
        return each.workload().isSizing()
                ? new Pace(options.quick).seconds(each.workload(), each.contender())
                : estimatedSeconds(each.workload(), options.millis());
    }

    private static double estimatedSeconds(Workload workload, int millis) {
        if (workload.isCold()) {
            return workload == Workload.UPLOAD ? 10 : workload == Workload.FIRST_MILLION ? 0.7 : 2.3;
        }
        Timing timing = of(workload, millis);
        double extra = switch (workload) {
            case COSTS, CAS_STACK, IDLE, SWEEP_K, SWEEP_HEIGHT, SWEEP_CHUNK -> 0.6;
            case ASYNC, ASYNC_KEYED, ASYNC_FAIR_1, ASYNC_FAIR_100, ASYNC_JOIN, ASYNC_FORK_JOIN, ASYNC_VIRTUAL_JOIN -> 4;
            case LATENCY_1K, LATENCY_50K, LIVE_KEYS_100K -> 2;
            case LIVE_KEYS_1M -> 8;
            default -> 0;
        };
        return FORK_SECONDS + extra + (timing.warmUps * timing.warmUpMillis + timing.rounds * timing.roundMillis) / 1e3;
    }
}
