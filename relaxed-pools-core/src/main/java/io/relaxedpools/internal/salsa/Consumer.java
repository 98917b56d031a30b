package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.SlowPath;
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
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> CONSUME_OLDEST = Consumer::consumeOldest;
    private static final Function<Consumer<?>, @Nullable Object> STEAL = Consumer::steal;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> START_ASSIGNED = Consumer::startAssigned;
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
    private final Backoff backoff = new Backoff(new SpinPolicy());

    /** The lane that the round robin served last. */
    private int roundRobinLane;
    /** How many quanta have gone to the oldest items since then. */
    private int quantaByAge;

    Consumer(Lanes lanes, ManagementPolicy policy, SalsaTuning tuning, int node) {
        this.lanes = lanes;
        this.policy = policy;
        this.pool = new ConsumerPool(lanes.count(), node);
        this.held = new Claim[lanes.count()];
        this.seen = new long[lanes.count()];
        this.quantum = Quantum.of(tuning);
        this.arrivals = new ArrivalOrder(lanes, tuning.clock().getAsLong());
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

    @Nullable
    Object pollSlowly() {
        return SlowPath.call(NEXT_QUANTUM, this);
    }

    private @Nullable Object nextQuantum() {
        Object item = quantum.extend();
        if (item != null) {
            return item;
        }
        boolean cutShort = quantum.end();
        int last = quantum.lane();
        dropIfSpent(last);
        arrivals.observe(quantum.startTime());
        Lane overdue = quantaByAge < QUANTA_BY_AGE ? arrivals.oldestLane() : null;
        item = overdue == null ? null : SlowPath.call(CONSUME_OLDEST, this, overdue);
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
    private @Nullable Object consumeOldest(Lane from) {
        Chunk oldest = from.oldest();
        if (oldest == null) {
            return null;
        }
        Claim owner = oldest.claim;
        if (owner == held[from.id]) {
            return beginQuantum(from, owner, owner.take());
        }
        return !owner.working || quantum.hasSlowItems() ? acquire(from, oldest, owner) : null;
    }

    /**
     * Goes round the lanes until it has an item or knows of none.
     *
     * @param ranDry whether the round's last quantum ended at a slot that its producer had yet to fill
     */
    private @Nullable Object traverse(boolean ranDry) {
        boolean caughtUp = ranDry;
        do {
            boolean othersHaveItems = false;
            for (int step = 1; step <= lanes.count(); step++) {
                if (caughtUp && step == lanes.count() && !othersHaveItems) {
                    // Only the lane that has just run dry is left to look at.
                    caughtUp = false;
                    backoff.caughtUpWith(lanes.get(roundRobinLane), quantum.taken(), quantum.startTime());
                }
                Lane next = lanes.get(roundRobinLane + step);
                Chunk oldest = next.oldest();
                dropIfSpent(next.id);
                if (oldest == null) {
                    continue;
                }
                Object item = consume(next, oldest);
                if (item != null) {
                    return item;
                }
                // Losing the item to a cursor is no reason to steal, which would skip a lane's oldest chunk.
                Claim owner = oldest.claim;
                othersHaveItems |= owner.working && owner.pool != pool;
            }
            Object item = othersHaveItems ? SlowPath.call(STEAL, this) : null;
            if (item != null) {
                return item;
            }
        } while (Boolean.FALSE.equals(SlowPath.call(IS_EMPTY, lanes)));
        arrivals.reset(quantum.startTime());
        return null;
    }

    private @Nullable Object beginQuantum(Lane from, Claim claim, @Nullable Object item) {
        if (item != null) {
            quantum.begin(from.id, claim);
        }
        return item;
    }

    /** The paper's consume for one lane, after making sure that the lane's oldest chunk is being served. */
    private @Nullable Object consume(Lane from, Chunk oldest) {
        Claim mine = held[from.id];
        Claim owner = oldest.claim;
        if (owner != mine && isUnserved(from.id, oldest, owner)) {
            return SlowPath.call(consumer -> consumer.acquire(from, oldest, owner), this);
        }
        return mine != null ? beginQuantum(from, mine, mine.take()) : SlowPath.call(START_ASSIGNED, this, from);
    }

    private @Nullable Object startAssigned(Lane from) {
        Claim assignment = pool.first(from.id);
        Chunk assigned = assignment == null ? null : assignment.chunk();
        return assignment == null || assigned == null ? null : acquire(from, assigned, assignment);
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
        Claim claim = from.acquire(chunk, victim, pool);
        if (claim == null) {
            return null;
        }
        held[from.id] = claim;
        return beginQuantum(from, claim, claim.takeFirst(chunk));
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
