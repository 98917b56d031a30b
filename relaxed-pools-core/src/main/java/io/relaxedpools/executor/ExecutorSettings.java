package io.relaxedpools.executor;

import io.relaxedpools.cpu.internal.Placement;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * The validated settings that stay fixed for an executor's life.
 *
 * @param threadFactory null for virtual threads
 * @param directThreads whether its threads run their workers without delay
 * @param stuckAfterNanos 0 if tasks are not watched
 */
record ExecutorSettings(
        String threadNamePrefix,
        @Nullable ThreadFactory threadFactory,
        boolean directThreads,
        ThreadFactory timerThreadFactory,
        ThreadFactory reporterThreadFactory,
        long keepAliveNanos,
        boolean coreTimeout,
        boolean fair,
        Overload overload,
        long blockTimeoutNanos,
        long stuckAfterNanos,
        Placement placement) {}
