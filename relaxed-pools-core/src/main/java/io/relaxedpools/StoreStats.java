package io.relaxedpools;

import io.relaxedpools.internal.store.Store;

/** A store's counters under their public names. */
final class StoreStats implements PoolStats {
    private final Store<?> store;

    StoreStats(Store<?> store) {
        this.store = store;
    }

    @Override
    public long size() {
        return store.size();
    }

    @Override
    public long steals() {
        return store.steals();
    }

    @Override
    public long failedCas() {
        return store.failedCas();
    }

    @Override
    public int k() {
        return store.k();
    }

    @Override
    public FenceMode fenceMode() {
        return store.fenceFree() ? FenceMode.MEMBARRIER : FenceMode.FULL;
    }

    @Override
    public String toString() {
        return "PoolStats[size=" + size() + ", steals=" + steals() + ", failedCas=" + failedCas() + ", k=" + k()
                + ", fenceMode=" + fenceMode() + "]";
    }
}
