package io.relaxedpools.spring.internal.task;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Which method each of an executor's threads is in. A platform worker has a field for it; a virtual thread cannot. */
final class RunningMethods {
    /** By the thread's id, as the first hash of a new thread is slow. Null on platform threads. */
    private final @Nullable Map<Long, String> onVirtualThreads;

    RunningMethods(boolean virtual) {
        this.onVirtualThreads = virtual ? new ConcurrentHashMap<>() : null;
    }

    /** Notes the current thread's method, and returns the one before, which {@code caller-runs} has to restore. */
    @Nullable
    String swap(@Nullable String method) {
        Thread thread = Thread.currentThread();
        if (thread instanceof WorkerThreadFactory.Worker worker) {
            return worker.swapMethod(method);
        }
        if (onVirtualThreads == null) {
            return null;
        }
        return method == null ? onVirtualThreads.remove(idOf(thread)) : onVirtualThreads.put(idOf(thread), method);
    }

    @Nullable
    String on(Thread thread) {
        if (thread instanceof WorkerThreadFactory.Worker worker) {
            return worker.method();
        }
        return onVirtualThreads == null ? null : onVirtualThreads.get(idOf(thread));
    }

    @SuppressWarnings("deprecation") // its successor is not in Java 17
    private static long idOf(Thread thread) {
        return thread.getId();
    }
}
