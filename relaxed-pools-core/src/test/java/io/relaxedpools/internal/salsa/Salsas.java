package io.relaxedpools.internal.salsa;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.store.StoreSettings;
import java.util.function.IntBinaryOperator;

/** Small stores for tests. */
final class Salsas {
    private Salsas() {}

    static <E> SalsaStore<E> of(int chunkSize, int lanes, ProcessBarrier barrier) {
        return of(chunkSize, new SalsaTuning(lanes, barrier, 0), 1, (from, to) -> 10);
    }

    /** A store whose clock gains a millisecond at each read, so that consumers soon go by the age of the items. */
    static <E> SalsaStore<E> withSlowItems(int chunkSize, int lanes) {
        return withSlowItems(chunkSize, lanes, (from, to) -> 10);
    }

    static <E> SalsaStore<E> withSlowItems(int chunkSize, int lanes, IntBinaryOperator distance) {
        long[] now = {0};
        SalsaTuning tuning =
                new SalsaTuning(lanes, ProcessBarrier.NONE, 0, 0, () -> now[0] += ArrivalOrder.MIN_INTERVAL_NANOS);
        return of(chunkSize, tuning, 1, distance);
    }

    static <E> SalsaStore<E> of(int chunkSize, SalsaTuning tuning, Placement placement) {
        return of(chunkSize, tuning, placement.nodes(), placement::distance);
    }

    private static <E> SalsaStore<E> of(int chunkSize, SalsaTuning tuning, int nodes, IntBinaryOperator distance) {
        return new SalsaStore<>(
                new StoreSettings(
                        StoreSettings.UNBOUNDED,
                        chunkSize,
                        false,
                        1,
                        false,
                        0,
                        1,
                        nodes,
                        distance,
                        ContentionPolicy.none(),
                        () -> -1),
                tuning);
    }

    /** A barrier that only counts: enough on one thread, and under a model checker's sequential consistency. */
    static final class CountingBarrier implements ProcessBarrier {
        private final int breakEven;
        int calls;

        CountingBarrier(int breakEven) {
            this.breakEven = breakEven;
        }

        @Override
        public void fenceAllThreads() {
            calls++;
        }

        @Override
        public int breakEven() {
            return breakEven;
        }
    }
}
