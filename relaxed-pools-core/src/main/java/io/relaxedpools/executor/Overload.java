package io.relaxedpools.executor;

/** What a submitter meets when the executor is at capacity. After shutdown, every policy rejects. */
public enum Overload {
    /** Throw {@link java.util.concurrent.RejectedExecutionException}. */
    REJECT,
    /** Run the task in the submitting thread. */
    CALLER_RUNS,
    /** Wait for room, and reject if the block timeout passes or the submitter is interrupted. */
    BLOCK
}
