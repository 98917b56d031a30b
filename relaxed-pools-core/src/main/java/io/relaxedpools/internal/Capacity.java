package io.relaxedpools.internal;

import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.StoreSettings;

/**
 * An exact limit on how many items wait. A producer reserves a place before it adds, and whoever takes the item frees
 * the place afterwards. Producers and consumers write separate counters, and producers read the consumers' only when
 * the pool looks full.
 */
public final class Capacity {
    private final PaddedLong reserved = PaddedLong.of(0);
    private final PaddedLong freed = PaddedLong.of(0);
    /** Some earlier value of {@link #freed}. Written with release: any such value errs towards "full", which is then checked. */
    private final PaddedLong freedAsLastSeen = PaddedLong.of(0);

    private volatile int limit;

    public Capacity(int limit) {
        this.limit = limit;
    }

    public int limit() {
        return limit;
    }

    public void setLimit(int limit) {
        this.limit = limit;
    }

    public boolean isBounded() {
        return limit != StoreSettings.UNBOUNDED;
    }

    public boolean tryReserve() {
        return tryReserve(0);
    }

    /** Reserves a place as if the limit were higher by {@code extra}. */
    public boolean tryReserve(long extra) {
        long places = limit + extra;
        while (true) {
            long count = reserved.get();
            if (count - freedAsLastSeen.get() >= places) {
                long now = freed.get();
                if (count - now >= places) {
                    return false;
                }
                freedAsLastSeen.setRelease(now);
            }
            if (reserved.compareAndSet(count, count + 1)) {
                return true;
            }
        }
    }

    /** Frees places, with a volatile write. */
    public void free(long places) {
        freed.addAndGet(places);
    }

    /** Returns how many places are in use, or fewer if some are freed during the call. */
    public long used() {
        return Math.max(0, reserved.get() - freed.get());
    }

    public boolean hasRoom() {
        return used() < limit;
    }
}
