package io.relaxedpools.internal;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.PaddedReference;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A {@link Capacity} on which threads write only to stripes of their own, until they need a new batch of places. It is
 * lock-free and as exact as one counter.
 *
 * <p>Places are <em>granted</em> to a stripe in batches, which raises its ceiling. A reservation <em>takes</em> one place
 * below a ceiling: that of its own stripe, or of any other if no more can be granted. Each stripe also counts the
 * places that its threads have <em>freed</em>. All accesses are volatile.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>Every count only grows, and no stripe has taken more than its ceiling.
 *   <li>The ceilings add up to {@link Grant#total} of the latest grant, once that one is applied. Whoever reads a grant
 *       applies it, so a thread that stalls hides no place.
 *   <li>A grant leaves the total within the limit plus the places known to be freed. So the places in use are too.
 *   <li>A refusal has seen every granted place taken, and then too few freed for another. The pool was full in between,
 *       which is its linearization point.
 * </ol>
 */
final class StripedCapacity extends Capacity {
    /** Longs in two cache lines. Producers' and consumers' counts lie that far apart. */
    private static final int PADDING = 16;

    private static final int TAKEN = PADDING;
    private static final int CEILING = TAKEN + 1;
    /** The size of the stripe's last batch. Each is up to twice that, so an idle stripe holds no more than it has used. */
    private static final int BATCH = TAKEN + 2;

    private static final int FREED = TAKEN + PADDING;
    private static final int STRIDE = 2 * PADDING;

    private static final long PAUSE_NANOS = 30_000;
    private static final long MIN_BACK_OFF_NANOS = 1_000;
    private static final long MAX_BACK_OFF_NANOS = 16_000;
    private static final int WORTHWHILE_BATCH = 16;
    /** The pool is nearly full with less than this part of its limit free. */
    private static final int NEARLY_FULL = 8;

    private final int stripes;
    private final AtomicLongArray counts;
    private final PaddedReference<Grant> latest = PaddedReference.of(new Grant(0, 0, 0, 0, false));
    private final SpinPolicy spinning = new SpinPolicy();

    /**
     * One batch.
     *
     * @param stripe the offset of the stripe that gets it
     * @param ceiling that stripe's new ceiling
     * @param total all places ever granted, these included
     * @param freed the places known to have been freed
     * @param nearlyFull whether the last count of those left little room
     */
    private record Grant(int stripe, long ceiling, long total, long freed, boolean nearlyFull) {}

    /** @param stripes a power of two */
    StripedCapacity(int limit, int stripes) {
        super(limit);
        this.stripes = stripes;
        this.counts = new AtomicLongArray(stripes * STRIDE + 2 * PADDING);
        // Links each operation, which takes memory, before a caller with an item in hand needs it.
        counts.compareAndSet(0, counts.addAndGet(0, 0), counts.get(0));
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private int ownStripe() {
        return ((int) Thread.currentThread().getId() & (stripes - 1)) * STRIDE;
    }

    @Override
    public boolean tryReserve(long extra, boolean mayPause) {
        return take(ownStripe()) || Boolean.TRUE.equals(SlowPath.call(self -> self.refill(extra, mayPause), this));
    }

    private boolean take(int stripe) {
        for (long taken = counts.get(stripe + TAKEN);
                taken < counts.get(stripe + CEILING);
                taken = counts.get(stripe + TAKEN)) {
            // Linearization point of a reservation.
            if (counts.compareAndSet(stripe + TAKEN, taken, taken + 1)) {
                return true;
            }
        }
        return false;
    }

    private boolean refill(long extra, boolean mayPause) {
        int own = ownStripe();
        long lastBatch = counts.get(own + BATCH);
        if (mayPause && lastBatch >= WORTHWHILE_BATCH) {
            pauseIfNearlyFull(lastBatch);
        }
        long counted = 0;
        long backOff = MIN_BACK_OFF_NANOS;
        do {
            Grant last = current();
            // After the grant: setLimit relies on that order.
            long limit = limit();
            long wanted = Math.min(2 * lastBatch + 1, Math.max(1, limit / stripes));
            long freed = Math.max(last.freed, counted);
            if (counted == 0 && limit + freed - last.total < 2 * wanted) {
                counted = sum(FREED);
                // Counting takes long enough for other grants to come, so the latest is read again.
                last = current();
                limit = limit();
                freed = Math.max(last.freed, counted);
            }
            long room = limit + freed - last.total;
            if (room <= 0) {
                if (takeFromAny()) {
                    return true;
                }
                freed = sum(FREED);
                if (limit + extra + freed - last.total <= 0) {
                    return false;
                }
            }
            boolean nearlyFull = freed > last.freed ? room < limit / NEARLY_FULL : last.nearlyFull;
            if (!grant(last, own, Math.max(1, Math.min(wanted, room / 2)), freed, nearlyFull) && SpinPolicy.maySpin()) {
                // Without a pause, the losers' next reads would delay each grant more than the last.
                backOff = Math.min(2 * backOff, MAX_BACK_OFF_NANOS);
                SpinPolicy.pause(ThreadLocalRandom.current().nextLong(backOff));
            }
        } while (!take(own));
        return true;
    }

    /** Producers that counted the freed places again and again would slow the very consumers that they wait for. */
    private void pauseIfNearlyFull(long batch) {
        Grant before = latest.get();
        if (before.nearlyFull && spinning.shouldSpin()) {
            SpinPolicy.pause(PAUSE_NANOS);
            long freed = latest.get().freed;
            spinning.record((freed > before.freed ? freed : sum(FREED)) - before.freed >= batch);
        }
    }

    private boolean grant(Grant last, int stripe, long places, long freed, boolean nearlyFull) {
        Grant next = new Grant(stripe, counts.get(stripe + CEILING) + places, last.total + places, freed, nearlyFull);
        // If this succeeds, no grant has come since the last was applied, so the ceiling just read still stands.
        if (!latest.compareAndSet(last, next)) {
            return false;
        }
        apply(next);
        counts.set(stripe + BATCH, places);
        return true;
    }

    private Grant current() {
        Grant grant = latest.get();
        apply(grant);
        return grant;
    }

    private void apply(Grant grant) {
        long ceiling = counts.get(grant.stripe + CEILING);
        // A CAS that fails has lost to another thread that applied this same grant.
        if (ceiling < grant.ceiling) {
            counts.compareAndSet(grant.stripe + CEILING, ceiling, grant.ceiling);
        }
    }

    private boolean takeFromAny() {
        int own = ownStripe();
        for (int step = 0; step < stripes; step++) {
            if (take((own + step * STRIDE) % (stripes * STRIDE))) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void setLimit(int limit) {
        boolean lower = limit < limit();
        super.setLimit(limit);
        if (lower) {
            revoke();
        }
    }

    /** Takes back the places that were granted and not taken. They count as in use for a moment. */
    private void revoke() {
        // A grant that read the old limit comes before this empty one, or fails.
        Grant last;
        do {
            last = current();
        } while (!latest.compareAndSet(last, new Grant(0, 0, last.total, last.freed, false)));
        for (int stripe = 0; stripe < stripes * STRIDE; stripe += STRIDE) {
            long ceiling = counts.get(stripe + CEILING);
            free(Math.max(0, ceiling - counts.getAndAccumulate(stripe + TAKEN, ceiling, Math::max)));
        }
    }

    @Override
    public void free(long places) {
        counts.addAndGet(ownStripe() + FREED, places);
    }

    @Override
    public long used() {
        return Math.max(0, sum(TAKEN) - sum(FREED));
    }

    private long sum(int count) {
        long sum = 0;
        for (int stripe = 0; stripe < stripes * STRIDE; stripe += STRIDE) {
            sum += counts.get(stripe + count);
        }
        return sum;
    }
}
