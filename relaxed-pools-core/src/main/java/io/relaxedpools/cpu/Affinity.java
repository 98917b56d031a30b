package io.relaxedpools.cpu;

/**
 * Where an executor's workers may run. Pinning needs {@code net.openhft:affinity} and Linux or Windows, and stays
 * within the CPUs that the process was given. Where it is impossible, one warning is logged and workers run unpinned.
 *
 * <p>On Windows it works with up to 64 CPUs. {@link #CORES} and {@link #NUMA_NODES} replace a pin that the thread
 * factory made, and {@link #NONE} keeps it. Virtual threads from a thread factory run unpinned, with one warning.
 */
public enum Affinity {
    /** The operating system places the workers. No native code is loaded. */
    NONE,
    /** Each worker stays on one CPU. Workers are dealt out over the NUMA nodes, whole cores before hyper-threads. */
    CORES,
    /** Each worker stays on one NUMA node, and moves freely among its CPUs. */
    NUMA_NODES
}
