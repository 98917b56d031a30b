package io.relaxedpools.bench.load.harness;

/** Something that a round measures. */
public enum Metric {
    RATE("millions a second"),
    SLOW_RATE("thousands a second"),
    SIMULATED_RATE("simulated millions a second"),
    TRANSFERS("simulated line transfers each"),
    TRANSFER_TIME("a line's transfer on this host, ns"),
    FIRST_UPLOAD("first upload, thousand lines a second"),
    FIFTH_UPLOAD("fifth upload, thousand lines a second"),
    FAILED_OFFERS("failed offers an item"),
    FAILED_POLLS("failed polls an item"),
    FAILED_CAS("failed CASes per 1,000"),
    STEALS("steals per 1,000"),
    ATOMICS("atomic operations a task"),
    FENCES("other full fences a task"),
    FENCE_FREE("membarrier in use (1 = yes)"),
    K("k at the end"),
    K_ALONE("k once contention has gone"),
    P50("p50, µs"),
    P99("p99, µs"),
    BEHIND_BURST("wait behind the burst, ms"),
    CALL_CPU("CPU of all Java threads a call, with the pacing, µs"),
    EXECUTE_P99("p99 of execute, µs"),
    REJECTED("calls rejected, %"),
    EXECUTOR_CPU("executor's CPU, % of a core"),
    PROCESS_CPU("process CPU with the pacing, % of a core"),
    ALLOCATED("bytes allocated a task"),
    IDLE_HEAP("KiB of heap"),
    KEY_TIME("ns a key"),
    KEY_HEAP("bytes a live key"),
    KEY_HEAP_KEPT("bytes a key kept afterwards"),
    MEAN_OVERTAKES("mean overtakes of an item"),
    MOST_OVERTAKES("most overtakes of an item"),
    FAIRNESS("Jain's index"),
    TAIL_SPIN("p99.99 of a wait on a CPU, µs"),
    LONGEST_WAIT("longest wait by the clock, µs"),
    SUCCESSES("successes a second"),
    SUCCESSES_SLOW("successes a second while slow"),
    SUCCESSES_AFTER("successes a second afterwards"),
    OF_SMALL_KNEE("successes of the service with a knee at 10, % of its best"),
    OF_LARGE_KNEE("successes of the service with a knee at 80, % of its best"),
    FAILED("tasks failed, %"),
    WORKERS("workers, median"),
    WORKERS_P10("workers, p10"),
    WORKERS_P90("workers, p90"),
    WORKERS_SLOW("workers while slow"),
    WORKERS_AFTER("workers afterwards"),
    WORKERS_FIRST("workers in the first fifth"),
    WORKERS_LAST("workers in the last fifth"),
    WORKERS_EARLY("most workers in the first 3 s"),
    SWING("swing of workers, p90 over p10"),
    DRIFT("drift of workers, as a factor"),
    QUIET_WAIT("p99 wait of the other calls, ms"),
    WAIT_WITHOUT_HANG("the same before the hang, ms"),
    BULK_KEPT("worker time of the bulk, % of all"),
    TIME_RATIO("worker time at weight 4, over that at weight 1"),
    BUSY("workers busy, %"),
    HELD("workers held"),
    STARTS("starts a second"),
    BURST("starts in the 100 ms after a pause"),
    IN_TIME("worker time in calls that started in time, %"),
    FINISHED("finished by the deadline, %"),
    FINISH_TIME("seconds until all finished");

    private final String label;

    Metric(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    public boolean higherIsBetter() {
        return switch (this) {
            case RATE, SLOW_RATE, SIMULATED_RATE, FIRST_UPLOAD, FIFTH_UPLOAD, FAIRNESS -> true;
            case SUCCESSES,
                    SUCCESSES_SLOW,
                    SUCCESSES_AFTER,
                    OF_SMALL_KNEE,
                    OF_LARGE_KNEE,
                    FINISHED,
                    BULK_KEPT,
                    BUSY,
                    IN_TIME -> true;
            default -> false;
        };
    }

    /** Whether rounds combine by their maximum, not their mean. */
    public boolean isMaximum() {
        return this == MOST_OVERTAKES || this == LONGEST_WAIT;
    }
}
