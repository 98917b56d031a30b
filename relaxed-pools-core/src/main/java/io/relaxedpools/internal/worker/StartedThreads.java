package io.relaxedpools.internal.worker;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.wait.Parking;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;

/** Remembers an executor's threads without keeping them, so that termination can wait until they have really ended. */
public final class StartedThreads {
    @GuardedBy("this")
    private final Set<Thread> threads = Collections.newSetFromMap(new WeakHashMap<>());

    public synchronized Thread track(Thread thread) {
        threads.add(thread);
        return thread;
    }

    void start(Thread thread) {
        Placement.start(track(thread));
    }

    private synchronized List<Thread> snapshot() {
        return threads.stream().toList();
    }

    public void join(long nanos, long start) throws InterruptedException {
        for (Thread thread : snapshot()) {
            if (thread != Thread.currentThread()) {
                TimeUnit.NANOSECONDS.timedJoin(thread, Parking.remaining(nanos, start));
            }
        }
    }
}
