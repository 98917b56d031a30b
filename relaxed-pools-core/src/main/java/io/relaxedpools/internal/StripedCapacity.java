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
 * below a ceiling: that of its own stripe, or of any other if no more can be granted. An extra place, beyond the limit,
 * goes straight to the caller that is entitled to it. Each stripe also counts the places that its threads have
 * <em>freed</em>. All accesses are volatile.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>Every count only grows, and no stripe has taken more than its ceiling.
 *   <li>The ceilings and the extra places add up to the total of the latest grant, once that one is applied. Whoever reads a
 *       grant applies it, so a thread that stalls hides at most the one place that it has taken.
 *   <li>A batch leaves the total within the limit plus the places known to be freed, and an extra place is granted only when
 *       all batches are used up.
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
    private static final long MIN_BACK_OFF_NANOS = 2_000;
    private static final long MAX_BACK_OFF_NANOS = 16_000;
    private static final int MAX_BATCH = 4096;
    private static final int WORTHWHILE_BATCH = 16;
    /** The pool is nearly full with less than this part of its limit free. */
    private static final int NEARLY_FULL = 8;

    private final int stripes;
    private final AtomicLongArray counts;
    private final PaddedReference<Grant> latest = PaddedReference.of(new Grant(0, 0, 0, 0, 0, false));
    private final SpinPolicy spinning = new SpinPolicy();

    /**
     * One batch, or one extra place.
     *
     * @param stripe the offset of the stripe that gets the batch
     * @param ceiling that stripe's new ceiling; 0 if there is no batch
     * @param total all places ever granted, these included
     * @param extras the extra ones among them
     * @param freed the places known to have been freed
     * @param nearlyFull whether the last count of those left little room
     */
    private record Grant(int stripe, long ceiling, long total, long extras, long freed, boolean nearlyFull) {
        Grant withExtras(int places) {
            return new Grant(0, 0, total + places, extras + places, freed, nearlyFull);
        }
    }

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
        long wanted = Math.min(2 * lastBatch + 1, Math.max(1, Math.min(MAX_BATCH, limit() / stripes)));
        Grant known = latest.get();
        long freed = limit() + known.freed - known.total < 2 * wanted ? sum(FREED) : 0;
        long backOff = MIN_BACK_OFF_NANOS;
        while (true) {
            Grant last = current();
            // After the grant: revoke relies on that order.
            long limit = limit();
            freed = Math.max(freed, last.freed);
            if (limit + freed <= last.total) {
                if (takeFromAny()) {
                    return true;
                }
                freed = sum(FREED);
            }
            long room = limit + freed - last.total;
            if (room + extra <= 0) {
                return false;
            }
            if (room <= 0) {
                // Linearization point of a reservation beyond the limit.
                if (latest.compareAndSet(last, last.withExtras(1))) {
                    return true;
                }
            } else if (!grant(last, own, Math.min(wanted, (room + 1) / 2), freed, room < limit / NEARLY_FULL)) {
                backOff = backOff(backOff);
            }
            if (take(own)) {
                return true;
            }
        }
    }

    /** Without a pause, the losers' next reads would delay each grant more than the last. It gains 7% with 24 simulated producers and 8 consumers, and a light load hardly ever gets here. */
    private static long backOff(long nanos) {
        if (SpinPolicy.maySpin()) {
            SpinPolicy.pause(ThreadLocalRandom.current().nextLong(nanos));
        }
        return Math.min(2 * nanos, MAX_BACK_OFF_NANOS);
    }

    /** Producers that counted the freed places again and again would slow the very consumers that they wait for. The pause gains 15% with 24 simulated producers and 8 consumers, and a pool that is not nearly full makes none. */
    private void pauseIfNearlyFull(long batch) {
        Grant before = latest.get();
        if (before.nearlyFull && spinning.shouldSpin()) {
            SpinPolicy.pause(PAUSE_NANOS);
            long freed = latest.get().freed;
            spinning.record((freed > before.freed ? freed : sum(FREED)) - before.freed >= batch);
        }
    }

    private boolean grant(Grant last, int stripe, long places, long freed, boolean nearlyFull) {
        long ceiling = counts.get(stripe + CEILING) + places;
        boolean flag = freed > last.freed ? nearlyFull : last.nearlyFull;
        Grant next = new Grant(stripe, ceiling, last.total + places, last.extras, freed, flag);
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
        super.setLimit(limit);
        revoke();
    }

    /** Takes and frees, one at a time, the places that are left of batches under the old limit. */
    private void revoke() {
        // A grant that read the old limit comes before this empty one, or fails.
        Grant last;
        do {
            last = current();
        } while (!latest.compareAndSet(last, last.withExtras(0)));
        for (int stripe = 0; stripe < stripes * STRIDE; stripe += STRIDE) {
            long ceiling = counts.get(stripe + CEILING);
            while (counts.get(stripe + TAKEN) < ceiling && take(stripe)) {
                free(1);
            }
        }
    }

    @Override
    public void free(long places) {
        counts.addAndGet(ownStripe() + FREED, places);
    }

    @Override
    public long used() {
        return Math.max(0, sum(TAKEN) + latest.get().extras - sum(FREED));
    }

    private long sum(int count) {
        long sum = 0;
        for (int stripe = 0; stripe < stripes * STRIDE; stripe += STRIDE) {
            sum += counts.get(stripe + count);
        }
        return sum;
    }
}
