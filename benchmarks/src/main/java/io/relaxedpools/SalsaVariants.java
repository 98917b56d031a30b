package io.relaxedpools;

import io.relaxedpools.internal.salsa.SalsaStore;
import io.relaxedpools.internal.salsa.SalsaTuning;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Taker;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/** Reaches the package-private {@link PoolSpec#withStore}, to weigh mechanisms that users cannot switch off. */
@NullMarked
public final class SalsaVariants {
    private SalsaVariants() {}

    public static PoolSpec tuned(PoolSpec spec, UnaryOperator<SalsaTuning> change) {
        return spec.withStore(settings -> new SalsaStore<>(settings, change.apply(SalsaTuning.of(settings))));
    }

    /** Tells the store every thread's node, as pinning does on a real machine. Other nodes are all equally far. */
    public static PoolSpec onNodes(
            PoolSpec spec, UnaryOperator<SalsaTuning> change, int nodes, IntSupplier currentNode) {
        return spec.withStore(given -> {
            StoreSettings settings = new StoreSettings(
                    given.capacity(),
                    given.chunkSize(),
                    given.membarrier(),
                    given.k(),
                    given.adaptiveK(),
                    given.treeHeight(),
                    given.partitions(),
                    nodes,
                    (from, to) -> from == to ? 0 : 1,
                    given.chosenPolicy(),
                    currentNode);
            return new Pinned<>(new SalsaStore<>(settings, change.apply(SalsaTuning.of(settings))), currentNode);
        });
    }

    private record Pinned<E>(Store<E> store, IntSupplier currentNode) implements Store<E> {
        @Override
        public Taker<E> attach(int ignored) {
            return store.attach(currentNode.getAsInt());
        }

        @Override
        public void add(E item) {
            store.add(item);
        }

        @Override
        public @Nullable E poll() {
            return store.poll();
        }

        @Override
        public boolean isEmpty() {
            return store.isEmpty();
        }

        @Override
        public long size() {
            return store.size();
        }

        @Override
        public Cursor<E> cursor() {
            return store.cursor();
        }

        @Override
        public long failedCas() {
            return store.failedCas();
        }
    }
}
