package io.relaxedpools.spring.internal.task;

import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;

/** Waits until an executor runs no task, and could start none. A task that waits for this does not count itself. */
final class Idleness {
    private final RelaxedExecutor executor;
    private final Engine engine;

    Idleness(RelaxedExecutor executor) {
        this.executor = executor;
        this.engine = Engine.behind(executor.stats());
    }

    boolean isOwnTask() {
        return engine.isInOwnTask();
    }

    /** An interrupt ends the wait, and stays set. */
    boolean await(long nanos) {
        try {
            return isOwnTask() ? awaitOtherWorkers(nanos) : executor.awaitQuiescence(Duration.ofNanos(nanos));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private boolean awaitOtherWorkers(long nanos) throws InterruptedException {
        long start = System.nanoTime();
        while (!engine.isIdleButForCaller()) {
            if (System.nanoTime() - start >= nanos) {
                return false;
            }
            Thread.sleep(1);
        }
        return true;
    }
}
