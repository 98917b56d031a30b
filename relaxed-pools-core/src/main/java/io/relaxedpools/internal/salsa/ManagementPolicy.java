package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.PaddedReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** The consumers' pools, and the paper's management policy over them (§4): the access lists. */
final class ManagementPolicy {
    private final PaddedReference<ConsumerPool[]> pools = PaddedReference.of(new ConsumerPool[0]);
    private final IntBinaryOperator distance;
    private final IntSupplier currentNode;

    ManagementPolicy(IntBinaryOperator distance, IntSupplier currentNode) {
        this.currentNode = currentNode;
        this.distance = distance;
    }

    void register(ConsumerPool pool) {
        update(pool, true);
    }

    void deregister(ConsumerPool pool) {
        update(pool, false);
    }

    private void update(ConsumerPool pool, boolean present) {
        while (true) {
            ConsumerPool[] before = pools.get();
            List<ConsumerPool> after = new ArrayList<>(Arrays.asList(before));
            after.remove(pool);
            if (present) {
                after.add(pool);
            }
            if (pools.compareAndSet(before, after.toArray(new ConsumerPool[0]))) {
                return;
            }
        }
    }

    /** Returns the node that the calling thread runs on, or −1. This may be a native call. */
    int currentNode() {
        return currentNode.getAsInt();
    }

    /** Returns how many pools there are. */
    int size() {
        return pools.get().length;
    }

    /** Returns a pool's rank on another's access list: lower is nearer. A chunk without a pool is as good as local. */
    int distance(ConsumerPool from, @Nullable ConsumerPool to) {
        return distance.applyAsInt(from.node, to == null ? from.node : to.node);
    }

    /**
     * Chooses the pool for a lane's next chunk, the first on its access list: the lane's own or, if the producer's node is known,
     * the next that is nearest to that.
     *
     * @param node the producer's, or −1
     */
    @Nullable
    ConsumerPool poolFor(int lane, int node) {
        ConsumerPool[] present = pools.get();
        if (present.length == 0) {
            return null;
        }
        ConsumerPool first = present[lane % present.length];
        for (int step = 1; node >= 0 && first.node != node && step < present.length; step++) {
            ConsumerPool pool = present[(lane + step) % present.length];
            if (distance.applyAsInt(node, pool.node) < distance.applyAsInt(node, first.node)) {
                first = pool;
            }
        }
        return first;
    }
}
