package io.relaxedpools.cpu;

/**
 * Where an executor's workers may run. Pinning needs {@code net.openhft:affinity} and Linux or Windows, and stays
 * within the CPUs that the process was given. Where it is impossible, one warning is logged and workers run unpinned.
 */
public enum Affinity {
    /** The operating system places the workers. No native code is loaded. */
    NONE,
    /** Each worker stays on one CPU. Workers are dealt out over the NUMA nodes, whole cores before hyper-threads. */
    CORES,
    /** Each worker stays on one NUMA node, and moves freely among its CPUs. */
    NUMA_NODES
}
