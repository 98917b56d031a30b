package io.relaxedpools.bench.agent;

/**
 * The counts that rewritten code adds to. The agent puts this class on the boot class path, where the JDK's own
 * classes can call it, so it uses no other class of ours and no atomic operation.
 *
 * <p>Accesses are plain: each platform thread writes only its own slots, and they are read when the load is at rest.
 */
public final class Tally {
    private static final int THREADS = 8192;
    private static final int STRIDE = 16;
    private static final int ATOMIC = 0;
    private static final int FAILURE = 1;
    private static final int FENCE = 2;
    private static final long[] COUNTS = new long[(THREADS + 1) * STRIDE];

    private Tally() {}

    public static void requireAgent() {
        if (Tally.class.getClassLoader() != null) {
            throw new IllegalStateException("this workload needs -javaagent:benchmarks.jar");
        }
    }

    public static void atomic() {
        add(ATOMIC);
    }

    public static void fence() {
        add(FENCE);
    }

    public static boolean outcome(boolean succeeded) {
        if (!succeeded) {
            add(FAILURE);
        }
        return succeeded;
    }

    public static long atomics() {
        return total(ATOMIC);
    }

    public static long failures() {
        return total(FAILURE);
    }

    public static long fences() {
        return total(FENCE);
    }

    private static void add(int kind) {
        COUNTS[(((int) Thread.currentThread().getId() & (THREADS - 1)) + 1) * STRIDE + kind]++;
    }

    private static long total(int kind) {
        long total = 0;
        for (int slot = kind; slot < COUNTS.length; slot += STRIDE) {
            total += COUNTS[slot];
        }
        return total;
    }
}
