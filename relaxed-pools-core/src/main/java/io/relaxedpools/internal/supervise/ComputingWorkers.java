package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.sizing.Calls;
import io.relaxedpools.internal.sizing.Tick;
import io.relaxedpools.internal.supervise.Sightings.Sighting;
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

    /** Tasks quicker than this need few ticks to be measured, and each tick costs thousands of them. */
    private static final double TINY_NANOS = 20_000;

    private final boolean virtualThreads;
    private boolean canAsk = true;
    private int offset;

    ComputingWorkers(boolean virtualThreads) {
        this.virtualThreads = virtualThreads;
    }

    static boolean areTiny(Calls calls) {
        return calls.count() > 2 * calls.failed() && calls.nanos() < TINY_NANOS * calls.timed();
    }

    /**
     * Leaves out the tasks from the given age. Returns 0 if this JVM cannot tell, so that only the rate decides.
     *
     * @param tiny whether the tasks that end are
     */
    double count(List<Sighting> running, boolean tiny, int workers, double unusualAgeNanos) {
        // Such tasks have no time to wait for anything, though a glance often finds their workers between two. That
        // says
        // nothing of workers which are stuck in other tasks.
        if (tiny
                && 2
                                * running.stream()
                                        .filter(seen -> seen.ageNanos() >= Tick.LONGEST_PERIOD_NANOS)
                                        .count()
                        <= running.size()) {
            return workers;
        }
        List<Thread> runnable = new ArrayList<>();
        for (Sighting seen : running) {
            Thread thread = seen.worker().thread();
            if (thread != null && seen.ageNanos() < unusualAgeNanos && thread.getState() == Thread.State.RUNNABLE) {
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
