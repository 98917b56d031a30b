package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The paper's get (lines 11–21) for one thread, to which all fields are confined.
 *
 * @param <E> the type of the items
 */
final class Consumer<E> implements Taker<E> {
    /** While items wait long, this many quanta go to the oldest for each that goes round robin. */
    static final int QUANTA_BY_AGE = 3;

    private static final long NEVER_SEEN = Long.MIN_VALUE;
    /** How many unstarted chunks of one lane a thief compares in search of a nearer one. */
    private static final int CANDIDATES = 4;

    private static final Function<Consumer<?>, @Nullable Object> NEXT_QUANTUM = Consumer::nextQuantum;
    private static final Function<Consumer<?>, @Nullable Object> CONSUME_OLDEST = Consumer::consumeOldest;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> CONSUME = Consumer::consume;
    private static final Function<Consumer<?>, @Nullable Object> STEAL = Consumer::steal;
    private static final java.util.function.Consumer<Consumer<?>> BACK_OFF = Consumer::backOff;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> START_ASSIGNED = Consumer::startAssigned;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> RESUME = Consumer::resume;
    private static final Function<Quantum, @Nullable Object> EXTEND = Quantum::extend;
    private static final Function<Lanes, Boolean> IS_EMPTY = Lanes::isEmpty;

    private final Lanes lanes;
    private final ManagementPolicy policy;
    private final ConsumerPool pool;
    /** For each lane, the claim that this consumer last worked under. */
    private final @Nullable Claim[] held;
    /** For each lane, where its oldest item stood at the last look. */
    private final long[] seen;

    private final Quantum quantum;
    private final ArrivalOrder arrivals;
    private final boolean mayBackOff;
    private final Backoff backoff = new Backoff(new SpinPolicy());

    /** The lane that the round robin served last. */
    private int roundRobinLane;
    /** How many quanta have gone to the oldest items since then. */
    private int quantaByAge;
    /** Whether this round of the lanes has passed a chunk that another consumer is working on. */
    private boolean othersHaveItems;

    Consumer(Lanes lanes, ManagementPolicy policy, SalsaTuning tuning, int node) {
        this.lanes = lanes;
        this.policy = policy;
        this.pool = new ConsumerPool(node);
        this.held = new Claim[lanes.count()];
        this.seen = new long[lanes.count()];
        this.quantum = Quantum.of(tuning);
        this.arrivals = new ArrivalOrder(lanes, tuning.clock().getAsLong());
        this.mayBackOff = tuning.backoff();
        Arrays.fill(seen, NEVER_SEEN);
    }

    Quantum quantum() {
        return quantum;
    }

    void register() {
        policy.register(pool);
    }

    /** Stops producers from assigning chunks to this consumer. Any thread may call it. */
    @Override
    public void detach() {
        policy.deregister(pool);
    }

    @Override
    public @Nullable E poll() {
        Object item = quantum.take();
        return SalsaStore.cast(item != null ? item : pollSlowly());
    }

    @Override
    public @Nullable E pollQuickly() {
        return SalsaStore.cast(quantum.take());
    }

    @Nullable
    Object pollSlowly() {
        return SlowPath.call(NEXT_QUANTUM, this);
    }

    private @Nullable Object nextQuantum() {
        Object item = SlowPath.call(EXTEND, quantum);
        if (item != null) {
            return item;
        }
        boolean cutShort = quantum.end();
        int last = quantum.lane();
        dropIfSpent(last);
        arrivals.observe(quantum.startTime());
        item = quantaByAge < QUANTA_BY_AGE && arrivals.hasOverdue() ? SlowPath.call(CONSUME_OLDEST, this) : null;
        if (item != null) {
            quantaByAge++;
            return item;
        }
        item = traverse(cutShort && held[last] != null && last == roundRobinLane);
        if (item != null) {
            roundRobinLane = quantum.lane();
            quantaByAge = 0;
        }
        return item;
    }

    /** Slow items are shared with a consumer that is at work on them; for quick ones the steals would cost too much. */
    private @Nullable Object consumeOldest() {
        Lane from = arrivals.oldestLane();
        Chunk oldest = from == null ? null : from.oldest();
        if (from == null || oldest == null) {
            return null;
        }
        Claim owner = oldest.claim;
        if (owner == held[from.id]) {
            return SlowPath.call(RESUME, this, from);
        }
        return !owner.working || quantum.hasSlowItems() ? acquire(from, oldest, owner) : null;
    }

    /**
     * Goes round the lanes until it has an item or knows of none.
     *
     * @param ranDry whether the round's last quantum ended at a slot that its producer had yet to fill
     */
    private @Nullable Object traverse(boolean ranDry) {
        boolean caughtUp = ranDry && mayBackOff;
        do {
            othersHaveItems = false;
            for (int step = 1; step <= lanes.count(); step++) {
                if (caughtUp && step == lanes.count() && !othersHaveItems) {
                    // Only the lane that has just run dry is left to look at.
                    caughtUp = false;
                    SlowPath.run(BACK_OFF, this);
                }
                Lane next = lanes.get(roundRobinLane + step);
                Object item = next.isUsed() ? SlowPath.call(CONSUME, this, next) : null;
                if (item != null) {
                    return item;
                }
            }
            Object item = othersHaveItems ? SlowPath.call(STEAL, this) : null;
            if (item != null) {
                return item;
            }
        } while (Boolean.FALSE.equals(SlowPath.call(IS_EMPTY, lanes)));
        arrivals.reset(quantum.startTime());
        return null;
    }

    /** Begins a quantum under the claim that this consumer holds in a lane. */
    private @Nullable Object resume(Lane from) {
        Claim mine = held[from.id];
        Object item = mine == null ? null : mine.take();
        if (mine != null && item != null) {
            quantum.begin(from.id, mine);
        }
        return item;
    }

    private void backOff() {
        backoff.caughtUpWith(lanes.get(roundRobinLane), quantum.taken(), quantum.startTime());
    }

    /** The paper's consume for one lane, after making sure that the lane's oldest chunk is being served. */
    private @Nullable Object consume(Lane from) {
        Chunk oldest = from.oldest();
        dropIfSpent(from.id);
        if (oldest == null) {
            return null;
        }
        Claim mine = held[from.id];
        Claim owner = oldest.claim;
        Object item;
        if (owner != mine && isUnserved(from.id, oldest, owner)) {
            item = acquire(from, oldest, owner);
        } else {
            item = mine != null ? SlowPath.call(RESUME, this, from) : SlowPath.call(START_ASSIGNED, this, from);
        }
        if (item == null) {
            // Losing the item to a cursor is no reason to steal, which would skip a lane's oldest chunk.
            owner = oldest.claim;
            othersHaveItems |= owner.working && owner.pool != pool;
        }
        return item;
    }

    /** Starts the lane's oldest chunk that was assigned to this consumer, unless it is far back. */
    private @Nullable Object startAssigned(Lane from) {
        Chunk chunk = from.oldest();
        for (int left = policy.size() + CANDIDATES; chunk != null && left > 0; left--) {
            Claim owner = chunk.claim;
            if (owner.pool == pool && !owner.working) {
                return acquire(from, chunk, owner);
            }
            chunk = from.after(chunk);
        }
        return null;
    }

    /** A chunk is left to another consumer only on evidence that it is getting on with it. */
    private boolean isUnserved(int id, Chunk oldest, Claim owner) {
        long before = seen[id];
        seen[id] = oldest.base + owner.index(oldest);
        return !owner.working || owner.pool == pool || before == NEVER_SEEN || before == seen[id];
    }

    /** Lines 17–19. A chunk that nobody has started comes before any that has been; then the access list decides. */
    @Nullable
    Object steal() {
        Lane bestLane = null;
        Chunk best = null;
        long bestRank = Long.MAX_VALUE;
        long ideal = policy.distance(pool, pool);
        for (int step = 1; step <= lanes.count() && bestRank > ideal; step++) {
            Lane next = lanes.get(roundRobinLane + step);
            int unstarted = 0;
            Chunk chunk = next.oldest();
            for (; chunk != null && unstarted < CANDIDATES && bestRank > ideal; chunk = next.after(chunk)) {
                if (chunk.isFilled(chunk.front())) {
                    Claim owner = chunk.claim;
                    long rank = (owner.working ? 1L << Integer.SIZE : 0) + policy.distance(pool, owner.pool);
                    unstarted += owner.working ? 0 : 1;
                    if (rank < bestRank) {
                        bestLane = next;
                        best = chunk;
                        bestRank = rank;
                    }
                }
            }
        }
        return bestLane == null || best == null ? null : acquire(bestLane, best, best.claim);
    }

    private @Nullable Object acquire(Lane from, Chunk chunk, Claim victim) {
        return SlowPath.call(self -> self.takeOver(from, chunk, victim), this);
    }

    private @Nullable Object takeOver(Lane from, Chunk chunk, Claim victim) {
        Claim claim = Claim.acquire(chunk, victim, pool);
        if (claim == null) {
            return null;
        }
        held[from.id] = claim;
        Object item = claim.takeFirst(chunk);
        if (item == null) {
            return SlowPath.call(RESUME, this, from);
        }
        quantum.begin(from.id, claim);
        return item;
    }

    /** The paper's checkLast, which also forgets a claim that a thief has ended. */
    private void dropIfSpent(int id) {
        Claim claim = held[id];
        if (claim == null) {
            return;
        }
        Chunk chunk = claim.chunk();
        if (chunk == null || chunk.claim != claim) {
            held[id] = null;
        } else if (chunk.skipTaken(claim.index(chunk)) == chunk.slots.length) {
            held[id] = null;
            pool.returnSpare();
        }
    }
}
