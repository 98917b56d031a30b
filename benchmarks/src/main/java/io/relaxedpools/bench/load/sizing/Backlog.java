package io.relaxedpools.bench.load.sizing;

import java.util.concurrent.ExecutorService;

/** Keeps an executor supplied with tasks, and counts how they end. */
interface Backlog {
    void start(ExecutorService executor);

    long successes();

    long failures();

    /** Stops submitting, and throws if anything went wrong. */
    void stop() throws InterruptedException;
}
