package io.relaxedpools.stress;

import io.relaxedpools.internal.worker.DirectThreadFactory;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Starts no thread, but keeps each worker's body for an actor or the arbiter to run. */
final class DeferredThreads implements DirectThreadFactory {
    private final Queue<Runnable> started = new ConcurrentLinkedQueue<>();

    @Override
    public Thread newThread(Runnable body) {
        return new Thread() {
            @Override
            public synchronized void start() {
                started.add(body);
            }
        };
    }

    void runStarted() {
        for (Runnable body = started.poll(); body != null; body = started.poll()) {
            body.run();
            // A stop leaves its interrupt on the thread that ran the worker.
            Thread.interrupted();
        }
    }
}
