package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Taker;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The paper's get (lines 11–21) for one thread, to which all fields are confined: consume, steal, and the empty check.
 * Where it consumes is up to its {@link LaneChoice}.
 *
 * @param <E> the type of the items
 */
final class Consumer<E> implements Taker<E>, LaneChoice.Takes {
    /** How many unstarted chunks of one lane a thief compares in search of a nearer one. */
    private static final int CANDIDATES = 4;

    private static final long PAUSE_WITHOUT_MEMORY_NANOS = 100_000_000;

    private static final Function<Consumer<?>, @Nullable Object> GET = Consumer::get;
    private static final Function<Consumer<?>, @Nullable Object> STEAL = Consumer::steal;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> GO_ON = Consumer::goOn;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> RESUME = Consumer::resume;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> TAKE_OVER = Consumer::takeOver;
    private static final Function<Quantum, @Nullable Object> EXTEND = Quantum::extend;
    private static final Function<Lanes, Boolean> IS_EMPTY = Lanes::isEmpty;

    private final Lanes lanes;
    private final ManagementPolicy policy;
    private final ConsumerPool pool;
    /** For each lane, the claim that this consumer last worked under. */
    private final @Nullable Claim[] held;

    private final Quantum quantum;
    private LaneChoice choice;
    /** The item that the choice has led to, until it is returned. */
    private @Nullable Object inHand;
    /** Set if its thread has nothing else to do. */
    private boolean waitsForMemory;

    private @Nullable Chunk wantedChunk;
    private @Nullable Claim wantedClaim;

    Consumer(Lanes lanes, ManagementPolicy policy, SalsaTuning tuning, int node) {
        this.lanes = lanes;
        this.policy = policy;
        this.pool = new ConsumerPool(node);
        this.held = new Claim[lanes.count()];
        this.quantum = Quantum.of(tuning);
        this.choice = new RoundRobin(this, lanes, policy, tuning, pool, quantum);
    }

    /** For tests, which show that no choice can lose an item. */
    void setChoice(Function<Lanes, LaneChoice> other) {
        choice = other.apply(lanes);
    }

    Quantum quantum() {
        return quantum;
    }

    void waitForMemory() {
        waitsForMemory = true;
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
        Object item = quantum.poll();
        return SalsaStore.cast(item != null ? item : pollSlowly());
    }

    @Override
    @SuppressWarnings("unchecked") // slots hold only what the store was given
    public Taker<E> atHand() {
        return (Taker<E>) quantum;
    }

    @Nullable
    Object pollSlowly() {
        return SlowPath.call(GET, this);
    }

    /** The empty check comes before the steal, as it is the cheaper and mostly the last. */
    private @Nullable Object get() {
        Object item = SlowPath.call(EXTEND, quantum);
        if (item != null) {
            return item;
        }
        choice.choose(quantum.end());
        while (inHand == null) {
            if (Boolean.TRUE.equals(SlowPath.call(IS_EMPTY, lanes))) {
                choice.foundEmpty();
                return null;
            }
            inHand = SlowPath.call(STEAL, this);
            if (inHand == null) {
                choice.chooseAgain();
            }
        }
        item = inHand;
        inHand = null;
        return item;
    }

    @Override
    public boolean consume(Lane lane, Chunk chunk, Claim owner) {
        if (inHand == null) {
            inHand = takeFrom(lane, chunk, owner);
        }
        return inHand != null;
    }

    @Override
    public boolean consumeOwn(Lane lane) {
        if (inHand == null) {
            inHand = SlowPath.call(GO_ON, this, lane);
        }
        return inHand != null;
    }

    @Override
    public boolean holds(Lane lane) {
        dropIfSpent(lane.id);
        return held[lane.id] != null;
    }

    private @Nullable Object takeFrom(Lane from, Chunk chunk, Claim owner) {
        return owner == held[from.id] ? SlowPath.call(RESUME, this, from) : acquire(from, chunk, owner);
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

    /** Goes on with this consumer's chunk in a lane, or else starts the next that was assigned to its node. */
    private @Nullable Object goOn(Lane from) {
        Claim mine = held[from.id];
        Chunk last = mine == null ? null : mine.chunk();
        dropIfSpent(from.id);
        if (held[from.id] != null) {
            return SlowPath.call(RESUME, this, from);
        }
        long ideal = policy.distance(pool, pool);
        Chunk chunk = last == null || !last.isSpent() ? from.head() : from.after(last);
        for (int left = policy.size() + CANDIDATES; chunk != null && left > 0; left--) {
            Claim owner = chunk.claim;
            if (!owner.working && policy.distance(pool, owner.pool) <= ideal && chunk.isFilled(chunk.front())) {
                return acquire(from, chunk, owner);
            }
            chunk = from.after(chunk);
        }
        return null;
    }

    /**
     * Lines 17–19. A chunk that nobody else works on comes first; then the access list decides. Only beside another consumer
     * does it look past a lane's oldest chunk, so a lone one keeps each lane in order.
     */
    @Nullable
    Object steal() {
        Lane bestLane = null;
        Chunk best = null;
        long bestRank = Long.MAX_VALUE;
        boolean shared = choice.sawOthersAtWork();
        long ideal = policy.distance(pool, pool);
        for (int step = 1; step <= lanes.count() && bestRank > ideal; step++) {
            Lane next = lanes.get(quantum.lane() + step);
            Chunk chunk = next.oldest();
            int unstarted = shared && chunk != null && chunk.claim.isAtWorkBeside(pool) ? CANDIDATES : 0;
            for (; chunk != null && bestRank > ideal; chunk = unstarted > 0 ? next.after(chunk) : null) {
                if (chunk.isFilled(chunk.front())) {
                    Claim owner = chunk.claim;
                    boolean started = owner.isAtWorkBeside(pool);
                    long rank = (started ? 1L << Integer.SIZE : 0) + policy.distance(pool, owner.pool);
                    unstarted -= started ? 0 : 1;
                    if (rank < bestRank) {
                        bestLane = next;
                        best = chunk;
                        bestRank = rank;
                    }
                }
            }
        }
        return bestLane == null || best == null ? null : takeFrom(bestLane, best, best.claim);
    }

    private @Nullable Object acquire(Lane from, Chunk chunk, Claim victim) {
        // In fields, since a lambda that captured them would need memory.
        wantedChunk = chunk;
        wantedClaim = victim;
        return SlowPath.call(TAKE_OVER, this, from);
    }

    private @Nullable Object takeOver(Lane from) {
        Chunk chunk = Objects.requireNonNull(wantedChunk);
        Claim victim = Objects.requireNonNull(wantedClaim);
        wantedChunk = null;
        wantedClaim = null;
        dropIfSpent(from.id);
        Claim blank = chunk.blankClaim(held[from.id] == null);
        if (blank == null) {
            // Without memory nobody could take over the chunk that this consumer would leave.
            Object own = SlowPath.call(RESUME, this, from);
            if (own != null) {
                return own;
            }
            blank = chunk.takeSpare();
        }
        if (blank == null && waitsForMemory) {
            Chunk later = from.after(chunk);
            while (later != null && !(later.hasSpare() && later.isFilled(later.front()))) {
                later = from.after(later);
            }
            if (later != null) {
                return acquire(from, later, later.claim);
            }
            // As a lost race. Others' takes may bring memory back.
            LockSupport.parkNanos(PAUSE_WITHOUT_MEMORY_NANOS);
            return null;
        }
        Claim claim = Claim.acquire(chunk, victim, pool, blank != null ? blank : Claim.assigned(chunk, null));
        if (claim == null) {
            return null;
        }
        Claim left = held[from.id];
        if (left != null) {
            left.working = false;
        }
        held[from.id] = claim;
        Object item = claim.takeFirst(chunk);
        if (item == null) {
            return SlowPath.call(RESUME, this, from);
        }
        quantum.begin(from.id, claim);
        return item;
    }

    /**
     * The paper's checkLast, which also forgets a claim that a thief has ended. It unlinks a spent chunk, so that the lane's
     * head shows others who is at work there.
     */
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
            var unused = lanes.get(id).oldest();
        }
    }
}
