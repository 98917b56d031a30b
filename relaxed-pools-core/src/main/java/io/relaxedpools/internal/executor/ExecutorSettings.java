package io.relaxedpools.internal.executor;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.executor.Overload;
import java.util.concurrent.ThreadFactory;

/**
 * The validated settings that stay fixed for an executor's life.
 *
 * @param directThreads whether the threads come from a {@link DirectThreadFactory}
 * @param stuckAfterNanos 0 if tasks are not watched
 */
public record ExecutorSettings(
        String threadNamePrefix,
        ThreadFactory threadFactory,
        boolean directThreads,
        ThreadFactory timerThreadFactory,
        long keepAliveNanos,
        boolean coreTimeout,
        Overload overload,
        long blockTimeoutNanos,
        long stuckAfterNanos,
        Placement placement) {
    /** Returns whether each task runs on a virtual thread of its own. */
    boolean virtualThreads() {
        return threadFactory instanceof VirtualThreadFactory;
    }
}
