package io.relaxedpools.internal.store;

import io.relaxedpools.atomic.ContentionPolicy;
import java.util.function.IntBinaryOperator;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The validated parameters of a store. Each algorithm reads those that it needs.
 *
 * @param capacity how many items the layer above admits, or {@link #UNBOUNDED}; only a hint for sizing, since an
 *     executor's capacity can be raised later
 * @param chunkSize items in a SALSA chunk
 * @param membarrier whether SALSA may load native code for its fence-free path
 * @param k slots in a k-FIFO segment; the starting value if {@code adaptiveK}
 * @param adaptiveK whether a controller moves k
 * @param treeHeight height of a CAFÉ tree
 * @param partitions how many independent stores share the work
 * @param nodes how many NUMA nodes consumers are pinned to; 1 if they are not pinned
 * @param distance the relative cost of memory access between two nodes, each in {@code [0, nodes)}
 * @param chosenPolicy null for the default of this CPU
 * @param currentNode the node that the calling thread runs on, or −1; it may take a microsecond
 */
public record StoreSettings(
        int capacity,
        int chunkSize,
        boolean membarrier,
        int k,
        boolean adaptiveK,
        int treeHeight,
        int partitions,
        int nodes,
        IntBinaryOperator distance,
        @Nullable ContentionPolicy chosenPolicy,
        IntSupplier currentNode) {

    /** The capacity of a pool without a limit. */
    public static final int UNBOUNDED = Integer.MAX_VALUE;

    /** Returns what a thread does about losing a CAS race. */
    public ContentionPolicy policy() {
        return chosenPolicy != null ? chosenPolicy : ContentionPolicy.auto();
    }
}
