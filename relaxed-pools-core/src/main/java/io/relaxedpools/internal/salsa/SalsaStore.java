package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Taker;
import org.jspecify.annotations.Nullable;

/**
 * SALSA, from Gidron, Keidar, Perelman and Perez, "SALSA: Scalable and Low Synchronization NUMA-aware Algorithm for
 * Producer-Consumer Pools" (CCIT report 807, 2012). Line numbers in this package are the paper's.
 *
 * <p>Producers fill {@link Chunk}s. A new chunk goes to the {@link ConsumerPool} of the nearest consumer
 * ({@link ManagementPolicy}). The consumer that holds a chunk's {@link Claim} takes from it without a CAS: it announces an
 * index, then checks that the claim still stands. A {@link Consumer} without work steals a whole chunk by replacing
 * the claim. Between the announcement and the check lies either a full fence, or nothing, in which case the thief
 * pays with a {@link ProcessBarrier} (§6.1).
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>A slot goes from empty to an item to taken, once. The filled slots of a {@link Lane} form a prefix.
 *   <li>A chunk that holds an item is reachable from its lane's head, whoever owns it.
 *   <li>An item has left the store once its slot is taken or the chunk's current claim has announced it. A claim starts
 *       no earlier than any index that its predecessor announced while it stood, so an item never comes back.
 *   <li>A slot that two threads might both go for is taken by CAS: a claim's first slot, the slot that the victim of a steal
 *       has just announced, and every slot up to one that a cursor has tried to remove.
 * </ol>
 *
 * <h2>Departures from the paper</h2>
 *
 * <ul>
 *   <li>Producers do not register. A thread's id picks one of a fixed number of lanes, which stand for the paper's
 *       producers, so more threads cost neither chunks nor scan time. A shared lane needs a CAS where line 58 has a
 *       store; that CAS is also the fence that a submitter needs before it looks for sleeping consumers, so a
 *       producer that is alone in its lane would gain a tenth at most by a store and a fence. A bare store, with no fence
 *       on the take either, saves up to 5 ns an item. But each park and each empty answer would then need a barrier,
 *       which takes thousands of items to repay.
 *   <li>A chunk stays linked in its lane, and its claim says whose pool it is in. A consumer finds its own by walking
 *       the first few of a lane, and takes any further back as it would another's. A chunk cannot vanish during a steal,
 *       so the steal list shrinks to one claim a lane, and the empty check of §5.5 needs no indicators: if every lane
 *       was seen empty and none grew meanwhile, all were empty at once.
 *   <li>The claim object is the paper's node and its tagged owner field in one. A thief installs it before its index is
 *       known and anyone can work the index out, so a chunk can be stolen from a thief that is half done.
 *   <li>Chunks are made by their producer and never reused, which rules out ABA. Reused ones are 15 to 35% slower under
 *       G1, as they end up in the old generation, and ones that the consumer makes about 10%, as each line moves twice.
 *   <li>There is no producer-based balancing (§5.4). Any consumer starts any chunk of its NUMA node for one CAS, so the pool
 *       that a chunk was given to hardly matters. With one producer and 15 consumers, as in the paper's figure 6, balancing
 *       changed the simulated rate by 2% or less, pinned or not.
 *   <li>A steal makes a claim, which takes memory. So each chunk brings one with it, for a heap that the items have filled.
 *       A worker that can have none for the oldest chunk takes a later one.
 *   <li>A consumer moves to the next lane after a {@link Quantum}, not only when its chunk runs dry, and takes over a
 *       lane's oldest chunk if nobody is working on it. So no producer starves, and a lone consumer keeps each lane in
 *       order. Threads that alternate at polling count as several consumers.
 *   <li>A producer's access list starts at its NUMA node if workers are pinned, and otherwise at a pool that its lane picks.
 *   <li>The order of the lanes is not an access list but a {@link LaneChoice}. Visiting lanes that others serve costs cache misses on both sides. So a consumer of quick items that meets one
 *       ({@link Progress}) goes back to its <em>home</em> lane for four quanta before it looks at the next. One without
 *       work starts any chunk that was assigned to its NUMA node, and not only its own.
 *   <li>Round robin alone would give a thread that shares a lane with another's burst only that lane's share. So while
 *       items wait for milliseconds, three quanta in four go to the lane with the oldest ({@link ArrivalOrder}).
 * <li>A consumer that catches up with a fast producer pauses for a batch ({@link Backoff}).
 * </ul>
 *
 * @param <E> the type of the items
 */
public final class SalsaStore<E> implements Store<E> {
    private final Lanes lanes;
    /** The same lanes, one dependent load nearer to each add. */
    private final Lane[] producers;

    private final ManagementPolicy policy;
    private final SalsaTuning tuning;
    private final Synchronization sync;
    private final ConsumerCache unattached;

    /** Creates a store tuned for this machine. */
    public SalsaStore(StoreSettings settings) {
        this(settings, SalsaTuning.of(settings));
    }

    /** Creates a store with the given mechanisms. */
    public SalsaStore(StoreSettings settings, SalsaTuning tuning) {
        policy = new ManagementPolicy(settings.distance(), settings.currentNode());
        this.tuning = tuning;
        sync = new Synchronization(tuning.barrier());
        lanes = new Lanes(settings.chunkSize(), tuning, policy, sync);
        producers = lanes.toArray();
        unattached = new ConsumerCache(lanes, policy, tuning);
    }

    @Override
    @SuppressWarnings("deprecation") // threadId() needs Java 19
    public void add(E item) {
        add((int) Thread.currentThread().getId(), item);
    }

    /** Adds an item as the given producer. */
    void add(int producer, E item) {
        producers[producer & (producers.length - 1)].add(item);
    }

    @Override
    public @Nullable E poll() {
        return cast(unattached.poll());
    }

    @Override
    public Taker<E> attach(int node) {
        Consumer<E> consumer = new Consumer<>(lanes, policy, tuning, node);
        consumer.register();
        consumer.waitForMemory();
        return consumer;
    }

    @Override
    public boolean isEmpty() {
        return lanes.isEmpty();
    }

    @Override
    public long size() {
        return lanes.size();
    }

    @Override
    public Cursor<E> cursor() {
        return new SalsaCursor<>(lanes);
    }

    @Override
    public long steals() {
        return sync.steals();
    }

    @Override
    public long failedCas() {
        return sync.failedCas();
    }

    @Override
    public boolean fenceFree() {
        return sync.allowsFenceFree();
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // slots hold only what add() was given
    static <E> @Nullable E cast(@Nullable Object item) {
        return (E) item;
    }
}
