package io.relaxedpools.internal;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.store.StoreSettings;

/**
 * An exact limit on how many items wait. A producer reserves a place before it adds, and whoever takes the item frees
 * the place afterwards.
 *
 * <p>So "full" counts operations under way: an offer can be refused while another holds the last place but has not yet
 * added its item, or has taken one and not yet freed its place.
 */
public abstract sealed class Capacity permits SharedCapacity, StripedCapacity {
    /** With fewer places for each stripe, the batches would be too small to pay. */
    private static final int MIN_PLACES_A_STRIPE = 64;

    private volatile int limit;

    Capacity(int limit) {
        this.limit = limit;
    }

    /** Returns the kind that suits this machine and the first limit. Either is right for any later limit. */
    public static Capacity of(int limit) {
        int stripes = UsableCpus.stripes();
        boolean striped =
                UsableCpus.count() > 2 && limit != StoreSettings.UNBOUNDED && limit >= MIN_PLACES_A_STRIPE * stripes;
        return striped ? new StripedCapacity(limit, stripes) : new SharedCapacity(limit);
    }

    public final int limit() {
        return limit;
    }

    public void setLimit(int limit) {
        this.limit = limit;
    }

    public final boolean isBounded() {
        return limit != StoreSettings.UNBOUNDED;
    }

    public final boolean tryReserve() {
        return tryReserve(0, false);
    }

    /**
     * Reserves a place as if the limit were higher by {@code extra}.
     *
     * @param extra negative only if the first limit was {@link StoreSettings#UNBOUNDED}
     * @param mayPause whether the caller would wait for room anyway, and so may spin for some microseconds
     */
    public abstract boolean tryReserve(long extra, boolean mayPause);

    /** Frees places, with a volatile write. */
    public abstract void free(long places);

    /** Returns how many places are in use, or fewer if some are freed during the call. */
    public abstract long used();

    public final boolean hasRoom() {
        return used() < limit;
    }
}
