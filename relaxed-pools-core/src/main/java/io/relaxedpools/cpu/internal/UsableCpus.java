package io.relaxedpools.cpu.internal;

import java.nio.file.Path;
import java.util.BitSet;

/**
 * The CPUs of the process, as opposed to those of the calling thread. {@link Runtime#availableProcessors()} counts the
 * latter: it returns 1 on a pinned thread, and on every thread that a pinned thread starts.
 */
public final class UsableCpus {
    private static final int COUNT =
            count(Runtime.getRuntime().availableProcessors(), mask("thread-self"), ofProcess());

    private UsableCpus() {}

    /** Returns how many CPUs the process may use. The answer is the same on every thread and never changes. */
    public static int count() {
        return COUNT;
    }

    /** Returns how many stripes let threads that run at the same time seldom share one, yet are quick to scan. */
    public static int stripes() {
        return stripes(COUNT);
    }

    /** A power of two: two or more a CPU up to 64, and from there one a CPU up to 256. */
    static int stripes(int cpus) {
        int twoEach = Integer.highestOneBit(4 * cpus - 1);
        return Math.max(8, twoEach <= 64 ? twoEach : Math.min(256, twoEach / 2));
    }

    static int count(int available, BitSet ofThread, BitSet ofProcess) {
        // Any other count than the thread's own comes from a container limit or a JVM option, and stands.
        return available == ofThread.cardinality() ? Math.max(available, ofProcess.cardinality()) : available;
    }

    /** Returns the mask of the launcher's thread, which runs no Java code; empty on systems other than Linux. */
    static BitSet ofProcess() {
        return mask("self");
    }

    private static BitSet mask(String task) {
        return online(Path.of("/proc", task, "status"), Path.of("/sys/devices/system/cpu/online"));
    }

    /** A mask also lists the CPUs that could be plugged in, and no thread can run on those. */
    static BitSet online(Path status, Path onlineList) {
        BitSet allowed =
                SystemFiles.idList(SystemFiles.fields(SystemFiles.lines(status)).getOrDefault("cpus_allowed_list", ""));
        BitSet online = SystemFiles.idList(SystemFiles.text(onlineList));
        if (online.intersects(allowed)) {
            allowed.and(online);
        }
        return allowed;
    }
}
