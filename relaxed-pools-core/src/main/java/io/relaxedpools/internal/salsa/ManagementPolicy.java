package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.PaddedReference;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The consumers' pools, and the paper's management policy over them (§4): access lists and balancing. */
final class ManagementPolicy {
    private final PaddedReference<ConsumerPool[]> pools = PaddedReference.of(new ConsumerPool[0]);
    private final IntBinaryOperator distance;
    private final boolean balancing;

    ManagementPolicy(IntBinaryOperator distance, boolean balancing) {
        this.distance = distance;
        this.balancing = balancing;
    }

    void register(ConsumerPool pool) {
        update(present -> {
            ConsumerPool[] grown = Arrays.copyOf(present, present.length + 1);
            grown[present.length] = pool;
            return grown;
        });
    }

    void deregister(ConsumerPool pool) {
        update(present -> Arrays.stream(present).filter(other -> other != pool).toArray(ConsumerPool[]::new));
    }

    private void update(UnaryOperator<ConsumerPool[]> change) {
        ConsumerPool[] present;
        do {
            present = pools.get();
        } while (!pools.compareAndSet(present, change.apply(present)));
    }

    /** Returns a pool's rank on another's access list: lower is nearer. A chunk without a pool is as good as local. */
    int distance(ConsumerPool from, @Nullable ConsumerPool to) {
        return distance.applyAsInt(from.node, to == null ? from.node : to.node);
    }

    /**
     * Chooses the pool for a lane's next chunk (lines 22–29): the first on its access list that has a spare, or else the
     * first of all. The list starts at the lane's home pool and goes by distance from it, then in order of registration.
     */
    @Nullable
    ConsumerPool poolFor(int lane) {
        ConsumerPool[] present = pools.get();
        if (present.length == 0) {
            return null;
        }
        ConsumerPool home = present[lane % present.length];
        ConsumerPool chosen = home;
        int nearest = Integer.MAX_VALUE;
        for (int step = 0; balancing && step < present.length && nearest > distance(home, home); step++) {
            ConsumerPool pool = present[(lane + step) % present.length];
            if (pool.hasSpare() && distance(home, pool) < nearest) {
                chosen = pool;
                nearest = distance(home, pool);
            }
        }
        chosen.useSpare();
        return chosen;
    }
}
