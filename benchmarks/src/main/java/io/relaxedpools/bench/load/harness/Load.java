package io.relaxedpools.bench.load.harness;

import java.util.Map;

/** One contender under one workload, with the threads that drive it. */
public interface Load {

    /** Works for about {@code nanos}, lets the backlog drain, and returns what it measured. */
    Map<Metric, Double> round(long nanos) throws InterruptedException;

    void close() throws InterruptedException;

    /** Returns what the last round found that is not a number, on one line; or nothing. */
    default String note() {
        return "";
    }

    /** A load whose work can be counted while a round is under way. */
    interface Continuous extends Load {
        /** Returns how many tasks or items have been completed. */
        long progress();
    }
}
