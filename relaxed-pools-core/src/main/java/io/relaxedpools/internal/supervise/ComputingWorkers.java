package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.worker.Worker;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.List;

/**
 * Counts the workers that are on a CPU or waiting for one. A platform thread in a socket read looks runnable too, but is
 * in native code. Its CPU time would not do: a thread that other threads keep off the CPU uses as little.
 */
final class ComputingWorkers {
    /** How many runnable threads the JVM is asked about. They stand for the rest. */
    private static final int ASKED = 16;

    private final boolean virtualThreads;
    private boolean canAsk = true;
    private int offset;

    ComputingWorkers(boolean virtualThreads) {
        this.virtualThreads = virtualThreads;
    }

    /** Returns 0 if this JVM cannot tell, so that only the rate decides. */
    double count(List<Worker> workers) {
        List<Thread> runnable = new ArrayList<>();
        for (Worker worker : workers) {
            Thread thread = worker.thread();
            if (thread != null && worker.isRunning() && thread.getState() == Thread.State.RUNNABLE) {
                runnable.add(thread);
            }
        }
        // A virtual thread that waits for a socket is parked.
        if (virtualThreads || runnable.isEmpty()) {
            return runnable.size();
        }
        try {
            return canAsk ? runnable.size() * Management.shareInJava(pickIds(runnable)) : 0;
        } catch (LinkageError | UnsupportedOperationException | SecurityException e) {
            canAsk = false;
            return 0;
        }
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private long[] pickIds(List<Thread> threads) {
        long[] ids = new long[Math.min(ASKED, threads.size())];
        for (int i = 0; i < ids.length; i++) {
            offset = (offset + 1) % threads.size();
            ids[i] = threads.get(offset).getId();
        }
        return ids;
    }

    /** A class of its own, as the module {@code java.management} is optional. */
    private static final class Management {
        static double shareInJava(long[] ids) {
            int inJava = 0;
            // Without stacks this needs no safepoint.
            for (ThreadInfo info : ManagementFactory.getThreadMXBean().getThreadInfo(ids, 0)) {
                if (info != null && info.getThreadState() == Thread.State.RUNNABLE && !info.isInNative()) {
                    inJava++;
                }
            }
            return (double) inJava / ids.length;
        }
    }
}
