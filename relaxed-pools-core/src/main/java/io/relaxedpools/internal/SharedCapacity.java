package io.relaxedpools.internal;

import io.relaxedpools.internal.store.PaddedLong;

/**
 * A {@link Capacity} on two counters, for small limits and few CPUs. Producers write one and consumers the other, which
 * producers read only when the pool looks full.
 */
final class SharedCapacity extends Capacity {
    private final PaddedLong reserved = PaddedLong.of(0);
    private final PaddedLong freed = PaddedLong.of(0);
    /** Some earlier value of {@link #freed}. Written with release: any such value errs towards "full", which is then checked. */
    private final PaddedLong freedAsLastSeen = PaddedLong.of(0);

    SharedCapacity(int limit) {
        super(limit);
    }

    @Override
    public boolean tryReserve(long extra, boolean mayPause) {
        long places = limit() + extra;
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

    @Override
    public void free(long places) {
        freed.addAndGet(places);
    }

    @Override
    public long used() {
        return Math.max(0, reserved.get() - freed.get());
    }
}
