package io.relaxedpools.spring.internal.task;

import java.util.concurrent.atomic.LongAdder;

/** The counts of one method on one executor. It samples its own times, so that a busy method hides no rare one. */
public final class MethodStats {
    private final String name;
    private final TimingSampler timing;
    private final LongAdder completed = new LongAdder();
    private final LongAdder failed = new LongAdder();
    private final LongAdder timeouts = new LongAdder();

    MethodStats(String name, TimingSampler timing) {
        this.name = name;
        this.timing = timing;
    }

    public String name() {
        return name;
    }

    public TimingSampler timing() {
        return timing;
    }

    public long completed() {
        return completed.sum();
    }

    public long failed() {
        return failed.sum();
    }

    public long timeouts() {
        return timeouts.sum();
    }

    void countCompletion() {
        completed.increment();
    }

    void countFailure() {
        failed.increment();
    }

    void countTimeout() {
        timeouts.increment();
    }
}
