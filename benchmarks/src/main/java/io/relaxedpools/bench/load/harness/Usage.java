package io.relaxedpools.bench.load.harness;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;

/** The CPU time and memory that this JVM has used. */
public final class Usage {
    private Usage() {}

    /** Includes the collector and the compiler, but moves in the system's ticks, often of 10 ms. */
    public static Duration processCpu() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }

    public static long ownCpuNanos() {
        return Threads.BEAN.getCurrentThreadCpuTime();
    }

    public static long otherThreadsCpuNanos() {
        long self = Thread.currentThread().getId();
        long[] others = Arrays.stream(Threads.BEAN.getAllThreadIds())
                .filter(id -> id != self)
                .toArray();
        return sumOfLiving(Threads.BEAN.getThreadCpuTime(others));
    }

    public static long allocatedBytes() {
        return sumOfLiving(Threads.BEAN.getThreadAllocatedBytes(Threads.BEAN.getAllThreadIds()));
    }

    @SuppressWarnings("SystemGC") // what survives a full collection is the thing measured
    public static long liveHeapBytes() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }

    private static long sumOfLiving(long[] perThread) {
        return Arrays.stream(perThread).filter(value -> value > 0).sum();
    }

    /** Loaded on demand, since most forks never need the management classes. */
    private static final class Threads {
        static final ThreadMXBean BEAN = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    }
}
