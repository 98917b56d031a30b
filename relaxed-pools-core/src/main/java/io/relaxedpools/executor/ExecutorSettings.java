package io.relaxedpools.executor;

import io.relaxedpools.cpu.internal.Placement;
import java.util.concurrent.ThreadFactory;

/**
 * The validated settings that stay fixed for an executor's life.
 *
 * @param stuckAfterNanos 0 if tasks are not watched
 */
record ExecutorSettings(
        String threadNamePrefix,
        ThreadFactory threadFactory,
        ThreadFactory timerThreadFactory,
        long keepAliveNanos,
        boolean coreTimeout,
        Overload overload,
        long blockTimeoutNanos,
        long stuckAfterNanos,
        Placement placement) {}
