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

    static int count(int available, BitSet ofThread, BitSet ofProcess) {
        // Any other count than the thread's own comes from a container limit or a JVM option, and stands.
        return available == ofThread.cardinality() ? Math.max(available, ofProcess.cardinality()) : available;
    }

    /** Returns the mask of the launcher's thread, which runs no Java code; empty on systems other than Linux. */
    static BitSet ofProcess() {
        return mask("self");
    }

    private static BitSet mask(String task) {
        return SystemFiles.idList(SystemFiles.fields(SystemFiles.lines(Path.of("/proc", task, "status")))
                .getOrDefault("cpus_allowed_list", ""));
    }
}
