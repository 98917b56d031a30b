package io.relaxedpools.internal.salsa;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The paper's get (lines 11–21) for one thread, to which all fields are confined.
 *
 * @param <E> the type of the items
 */
final class Consumer<E> implements Taker<E> {
    /** At most this many quanta go to the oldest items, or to the home lane, for each step of the round robin. */
    static final int QUANTA_OUT_OF_TURN = 3;

    /** How many unstarted chunks of one lane a thief compares in search of a nearer one. */
    private static final int CANDIDATES = 4;

    private static final long PAUSE_WITHOUT_MEMORY_NANOS = 100_000_000;

    private static final Function<Consumer<?>, @Nullable Object> NEXT_QUANTUM = Consumer::nextQuantum;
    private static final Function<Consumer<?>, @Nullable Object> CONSUME_OLDEST = Consumer::consumeOldest;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> CONSUME = Consumer::consume;
    private static final Function<Consumer<?>, @Nullable Object> STEAL = Consumer::steal;
    private static final java.util.function.Consumer<Consumer<?>> BACK_OFF = Consumer::backOff;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> GO_ON = Consumer::goOn;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> MOVE_TO = Consumer::moveTo;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> RESUME = Consumer::resume;
    private static final BiFunction<Consumer<?>, Lane, @Nullable Object> TAKE_OVER = Consumer::takeOver;
    private static final Function<Quantum, @Nullable Object> EXTEND = Quantum::extend;
    private static final Function<Lanes, Boolean> IS_EMPTY = Lanes::isEmpty;

    private final Lanes lanes;
    private final ManagementPolicy policy;
    private final ConsumerPool pool;
    /** For each lane, the claim that this consumer last worked under. */
    private final @Nullable Claim[] held;

    private final Progress progress;
    private final Quantum quantum;
    private final ArrivalOrder arrivals;
    private final boolean mayBackOff;
    private final Backoff backoff;

    /** The lane that the round robin served last. */
    private int roundRobinLane;
    /** How many quanta have gone out of turn since then. */
    private int quantaOutOfTurn;
    /** Whether one of those has found that the oldest items are recent, or in other hands. */
    private boolean ageIsServed;
    /** The lane in which the last traversal ended. */
    private int home;
    /** Whether the last step of the round robin met another consumer at work, and so led back to the home lane. */
    private boolean staysHome;
    /** Whether this round of the lanes has passed a chunk that another consumer is working on, and may hold items. */
    private boolean othersHaveItems;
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
        this.progress = new Progress(lanes.count(), pool, quantum);
        this.arrivals = new ArrivalOrder(lanes, tuning.clock().getAsLong());
        this.backoff = new Backoff(new SpinPolicy(), UsableCpus.count(), tuning.clock());
        this.mayBackOff = tuning.backoff();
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
        return SlowPath.call(NEXT_QUANTUM, this);
    }

    private @Nullable Object nextQuantum() {
        Object item = SlowPath.call(EXTEND, quantum);
        if (item != null) {
            return item;
        }
        boolean cutShort = quantum.end();
        int last = quantum.lane();
        if (cutShort) {
            dropIfSpent(last);
        }
        arrivals.observe(quantum.startTime());
        item = quantaOutOfTurn < QUANTA_OUT_OF_TURN ? takeOutOfTurn(cutShort) : null;
        if (item != null) {
            quantaOutOfTurn++;
            return item;
        }
        quantaOutOfTurn = 0;
        ageIsServed = false;
        return traverse(cutShort && held[last] != null && mayBackOff ? lanes.get(last) : null);
    }

    private @Nullable Object takeOutOfTurn(boolean cutShort) {
        Object item = !ageIsServed && arrivals.hasOverdue() ? SlowPath.call(CONSUME_OLDEST, this) : null;
        if (item != null || !staysHome || cutShort || quantum.hasSlowItems()) {
            return item;
        }
        ageIsServed = true;
        return SlowPath.call(GO_ON, this, lanes.get(home));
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
     * @param dry the lane, if any, in which the last quantum has caught up with the producer. It comes last, after a pause.
     */
    private @Nullable Object traverse(@Nullable Lane dry) {
        Object item = goRound(dry, dry == null && !quantum.hasSlowItems());
        if (item == null && dry != null) {
            if (!othersHaveItems || backoff.mayAllRun(policy.size())) {
                SlowPath.run(BACK_OFF, this);
            }
            item = SlowPath.call(CONSUME, this, dry);
        }
        int pauses = 0;
        while (item == null) {
            if (othersHaveItems
                    && mayBackOff
                    && backoff.pauseForOwner(progress.takeLeastAdvance(), pauses, policy.size())) {
                pauses++;
            } else {
                item = othersHaveItems ? SlowPath.call(STEAL, this) : null;
                if (item == null && Boolean.TRUE.equals(SlowPath.call(IS_EMPTY, lanes))) {
                    arrivals.reset(quantum.startTime());
                    return null;
                }
            }
            item = item != null ? item : goRound(null, false);
        }
        home = quantum.lane();
        return item;
    }

    /**
     * Looks at each lane once, from where the round robin stands.
     *
     * @param dry a lane to leave out, unless an older chunk than this consumer's is unserved there
     * @param mayGoHome whether to end at a lane that another consumer serves, if the home lane has items
     */
    private @Nullable Object goRound(@Nullable Lane dry, boolean mayGoHome) {
        othersHaveItems = false;
        boolean tryHome = mayGoHome;
        int start = roundRobinLane;
        for (int step = 1; step <= lanes.count(); step++) {
            Lane next = lanes.get(start + step);
            if (!next.isUsed()) {
                continue;
            }
            boolean served = progress.findServed(next);
            if (next == dry && (served || next.head().claim == held[next.id])) {
                continue;
            }
            Object item = null;
            if (served && tryHome) {
                item = progress.keptPace() ? null : SlowPath.call(MOVE_TO, this, next);
                item = item != null ? item : SlowPath.call(GO_ON, this, lanes.get(home));
                tryHome = false;
            }
            if (item == null) {
                item = SlowPath.call(served ? GO_ON : CONSUME, this, next);
            }
            if (item != null) {
                roundRobinLane = next.id;
                staysHome = served;
                return item;
            }
            othersHaveItems |= served;
        }
        return null;
    }

    /** Moves to a lane that gets only others' passing visits, if it has a backlog. */
    private @Nullable Object moveTo(Lane neglected) {
        dropIfSpent(neglected.id);
        if (held[neglected.id] != null) {
            return SlowPath.call(RESUME, this, neglected);
        }
        Chunk first = neglected.head();
        return first.next != null && !first.isSpent() ? acquire(neglected, first, first.claim) : null;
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
        backoff.caughtUpWith(lanes.get(quantum.lane()), quantum.taken(), quantum.startTime());
    }

    /** The paper's consume for one lane, after making sure that the lane's oldest chunk is being served. */
    private @Nullable Object consume(Lane from) {
        Chunk oldest = from.oldest();
        dropIfSpent(from.id);
        if (oldest == null) {
            return null;
        }
        Claim owner = oldest.claim;
        // Only beside another consumer may this one look past the oldest chunk, which could fill up behind the look.
        Object item = owner == held[from.id]
                ? SlowPath.call(RESUME, this, from)
                : progress.findServed(from, oldest, owner)
                        ? SlowPath.call(GO_ON, this, from)
                        : acquire(from, oldest, owner);
        if (item == null) {
            // Losing the item to a cursor is no reason to steal, which would skip a lane's oldest chunk.
            owner = oldest.claim;
            othersHaveItems |= owner.working && owner.pool != pool;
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
            pool.returnSpare();
            var unused = lanes.get(id).oldest();
        }
    }
}
