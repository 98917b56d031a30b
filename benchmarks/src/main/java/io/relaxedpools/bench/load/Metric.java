package io.relaxedpools.bench.load;

/** Something that a round measures. */
public enum Metric {
    RATE("millions a second"),
    SLOW_RATE("thousands a second"),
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
    P50("p50, µs"),
    P99("p99, µs"),
    EXECUTE_P99("p99 of execute, µs"),
    REJECTED("calls rejected, %"),
    EXECUTOR_CPU("executor's CPU, % of a core"),
    PROCESS_CPU("process CPU with the pacing, % of a core"),
    ALLOCATED("bytes allocated a task"),
    IDLE_HEAP("KiB of heap"),
    MEAN_OVERTAKES("mean overtakes of an item"),
    MOST_OVERTAKES("most overtakes of an item"),
    FAIRNESS("Jain's index"),
    TAIL_SPIN("p99.99 of a wait on a CPU, µs"),
    LONGEST_WAIT("longest wait by the clock, µs");

    private final String label;

    Metric(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    public boolean higherIsBetter() {
        return this == RATE || this == SLOW_RATE || this == FIRST_UPLOAD || this == FIFTH_UPLOAD || this == FAIRNESS;
    }

    /** Whether rounds combine by their maximum, not their mean. */
    public boolean isMaximum() {
        return this == MOST_OVERTAKES || this == LONGEST_WAIT;
    }
}
