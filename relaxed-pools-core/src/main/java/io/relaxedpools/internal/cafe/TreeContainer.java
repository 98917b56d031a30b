package io.relaxedpools.internal.cafe;

import static io.relaxedpools.internal.store.Handles.SLOTS;

import io.relaxedpools.atomic.internal.Contention;
import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Tally;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A bounded pool in a complete binary tree: Algorithm 1 of Basin, "CAFÉ: Scalable Task Pool with Adjustable Fairness
 * and Contention". Each node is used once. The edge above a node carries a presence bit, which leads consumers down to
 * tasks, a version, and a flag for pending updaters.
 *
 * <p>Invariants:
 *
 * <ul>
 *   <li>A slot goes from null to a task to {@code TAKEN} and never back, and is used only after its father's.
 *   <li>From the end of {@link #announce} until the task is taken, every edge between it and the root is marked (Lemma
 *       7). An edge may stay marked over an empty subtree; the next consumer that follows it clears it.
 * </ul>
 *
 * <p>Departures:
 *
 * <ul>
 *   <li>Nodes are indices into flat arrays: the root is 1, and the children of n are 2n and 2n + 1.
 *   <li>A slot that is not null is dirty, so one CAS both reserves and fills it. A put climbs by dirtiness and falls
 *       back down its path, as in Claim 6. The listing climbs by tasks, and loses its way once some are taken.
 *   <li>An edge is one word. Only an update that may clear the bit counts as pending, since only that can hide a task.
 *       A new version dooms every pending update, so the paper's count shrinks to a flag that the version resets.
 *   <li>Once a tree has a successor, all its edges count as pending. The few late producers then pay for every edge,
 *       and the consumers of a backlog raise no flags.
 * </ul>
 *
 * <p>Every access to a linked tree is volatile, as the paper's proofs assume.
 */
final class TreeContainer<E> {

    /** Stands for no node. */
    static final int NONE = 0;

    /** What a put that gives way returns on losing a race. */
    static final int LOST = -1;

    static final int ROOT = 1;

    /** The paper's k. More trials fill a tree further before it is abandoned, and lengthen the last puts. */
    static final int LAST_LEVEL_TRIALS = 4;

    /** What {@link #emptyStamp()} returns for a tree that may hold a task. */
    static final long OCCUPIED = -1;

    /** The stamp of a {@linkplain #close closed} tree, above that of any other. */
    static final long CLOSED = 1L << Integer.SIZE;

    private static final Object TAKEN = new Object();

    // An edge, from the lowest bit: presence, pending, 30 bits of version. A tree has at most 2^21 nodes to use once.
    private static final int PRESENT = 1;
    private static final int PENDING = 2;
    private static final int VERSION_SHIFT = 2;

    private static final VarHandle EDGES = MethodHandles.arrayElementVarHandle(int[].class);
    private static final VarHandle NEXT = Handles.field(MethodHandles.lookup(), "next", TreeContainer.class);

    private static final VarHandle ARRIVAL = Handles.field(MethodHandles.lookup(), "arrival", GetTrees.class);

    /** The position in the list. */
    final long id;

    final int height;

    private final @Nullable Object[] slots;
    private final int[] edges;
    private final Tally failedCas;
    private volatile @Nullable TreeContainer<E> next;
    private volatile boolean closed;
    /** The value of GT that leads here from the tree before, so that items can be taken when they have filled the heap. */
    volatile @Nullable GetTrees<E> arrival;

    TreeContainer(long id, int height, Tally failedCas) {
        this.id = id;
        this.height = height;
        this.failedCas = failedCas;
        slots = new Object[2 << height];
        edges = new int[2 << height];
    }

    void prepareArrival(GetTrees<E> trees) {
        // Plain: no other thread knows the tree yet, and the CAS that links it publishes this.
        ARRIVAL.set(this, trees);
    }

    /**
     * Stores the task in a free node, where consumers may miss it until {@link #announce}.
     *
     * @param random 64 random bits
     * @param giveWay whether to stop at the first lost race
     * @param putters is told of each lost race that does not stop the put
     * @return the node, {@link #NONE} if the tree is too full, or {@link #LOST}
     */
    int findNodeForPut(E task, long random, boolean giveWay, Contention putters) {
        long bits = random;
        for (int trial = 0; trial < height + LAST_LEVEL_TRIALS; trial++) {
            int level = Math.min(trial, height);
            // The high bits of a linear congruential sequence, with Knuth's MMIX multiplier, under a leading one.
            bits *= 6364136223846793005L;
            int node = (int) ((bits >>> 1 | Long.MIN_VALUE) >>> (63 - level));
            if (!isDirty(node)) {
                int reserved = putInNode(node, task, giveWay, putters);
                if (reserved != NONE) {
                    return reserved;
                }
            }
        }
        return NONE;
    }

    /** Fills the highest free node between the root and {@code lowest}. */
    private int putInNode(int lowest, E task, boolean giveWay, Contention putters) {
        int climbed = 0;
        while (lowest >> climbed > ROOT && !isDirty(lowest >> (climbed + 1))) {
            climbed++;
        }
        for (; climbed >= 0; climbed--) {
            if (SLOTS.compareAndSet(slots, lowest >> climbed, null, task)) {
                return lowest >> climbed;
            }
            failedCas.increment();
            if (giveWay) {
                return LOST;
            }
            putters.failedWithoutPause();
        }
        return NONE;
    }

    /** Marks the path above a new task: the paper's updateNodeMetadata(node, 1). */
    void announce(int filled) {
        // A marked edge does not end the climb, since the producer that marked it may have got no further.
        for (int node = filled; node > ROOT; node >>= 1) {
            int edge = edge(node);
            if ((edge & (PRESENT | PENDING)) == PRESENT && next == null) {
                continue; // Marked, and nobody is pending: whoever comes to clear it will see the task first.
            }
            if (!hasTasks(node)) {
                return; // Eliminated: a consumer has the task already.
            }
            // If both tries fail, the second winner began after the first try, so it saw the task (Claim 1).
            if (!updateFather(node, edge, true)) {
                updateFather(node, edge(node), true);
            }
        }
    }

    /** Clears the edges that lead only to the given empty node: the paper's updateNodeMetadata(node, 0). */
    void retract(int emptied) {
        // Eliminated as soon as a subtree has other tasks, or another consumer is ahead on the same path.
        for (int node = emptied; node > ROOT && !hasTasks(node) && isMarked(node); node >>= 1) {
            if (!tryToClear(node)) {
                tryToClear(node);
            }
        }
    }

    private boolean tryToClear(int node) {
        // Pending before looking: a producer that this look misses finds the flag, and spoils the version. No producer
        // comes by way of a leaf that has been used.
        boolean needsFlag = next == null && !isLeaf(node);
        int edge = needsFlag ? (int) EDGES.getAndBitwiseOr(edges, node, PENDING) | PENDING : edge(node);
        return updateFather(node, edge, hasTasks(node));
    }

    /** One try: sets the edge above the node, unless another update replaces the version of {@code seen} first. */
    private boolean updateFather(int node, int seen, boolean present) {
        int version = seen >>> VERSION_SHIFT;
        int updated = (version + 1) << VERSION_SHIFT | (present ? PRESENT : 0);
        // Goes round only if the flag is raised, which happens once a version.
        for (int edge = seen; edge >>> VERSION_SHIFT == version; edge = edge(node)) {
            if (EDGES.compareAndSet(edges, node, edge, updated)) {
                return true;
            }
            failedCas.increment();
        }
        return false;
    }

    /**
     * Follows marked edges from the root to a task, or to a dead end that the caller must {@link #retract}.
     *
     * @param random one random bit for each level
     */
    int findNodeForGet(long random) {
        int node = ROOT;
        for (int level = 0; level < height && !isTask(slot(node)); level++) {
            int left = edge(2 * node) & PRESENT;
            int right = edge(2 * node + 1) & PRESENT;
            if ((left | right) == 0) {
                break;
            }
            // Right if only that is marked, at random if both are. A branch here would mispredict half the time.
            node = 2 * node + (right & (~left | (int) (random >>> level)));
        }
        return node;
    }

    /** Returns the node after the given one in a pre-order walk along marked edges, or {@link #NONE}. */
    int nextMarked(int from) {
        if (!isLeaf(from)) {
            if (isMarked(2 * from)) {
                return 2 * from;
            }
            if (isMarked(2 * from + 1)) {
                return 2 * from + 1;
            }
        }
        for (int node = from; node > ROOT; node >>= 1) {
            if (node % 2 == 0 && isMarked(node + 1)) {
                return node + 1;
            }
        }
        return NONE;
    }

    @SuppressWarnings("unchecked")
    @Nullable
    E taskAt(int node) {
        Object content = slot(node);
        return isTask(content) ? (E) content : null;
    }

    /** Takes the task that the node was seen to hold, unless somebody else has. The CAS linearizes the removal. */
    boolean take(int node, E task) {
        if (!SLOTS.compareAndSet(slots, node, task, TAKEN)) {
            failedCas.increment();
            return false;
        }
        retract(node);
        return true;
    }

    boolean hasTasks() {
        return hasTasks(ROOT);
    }

    /**
     * Returns {@link #OCCUPIED}, or a number that never falls. If two calls return the same number, the tree had no
     * announced task between them.
     */
    long emptyStamp() {
        if (closed) {
            return CLOSED;
        }
        Object root = slot(ROOT);
        int left = height == 0 ? 0 : edge(2);
        int right = height == 0 ? 0 : edge(3);
        if (isTask(root) || ((left | right) & PRESENT) != 0) {
            return OCCUPIED;
        }
        return (root == null ? 0L : 1L) + (left >>> VERSION_SHIFT) + (right >>> VERSION_SHIFT);
    }

    /** Returns the following tree, null if there is none yet, or this tree once it is unlinked. */
    @Nullable
    TreeContainer<E> next() {
        return next;
    }

    /** Appends a tree, or returns false if another thread has. */
    boolean link(TreeContainer<E> successor) {
        boolean won = NEXT.compareAndSet(this, null, successor);
        if (!won) {
            failedCas.increment();
        }
        return won;
    }

    /** Uses up the free nodes, and returns true if the tree can never hold a task again. */
    boolean close() {
        for (int node = ROOT; node < slots.length; node++) {
            if (!SLOTS.compareAndSet(slots, node, null, TAKEN) && slot(node) != TAKEN) {
                return false;
            }
        }
        closed = true;
        return true;
    }

    /** Links past a closed tree that is not the last. Returns false unless that directly followed this one. */
    boolean skip(TreeContainer<E> spent) {
        TreeContainer<E> beyond = spent.next;
        if (beyond != null) {
            // It would keep the spent tree.
            beyond.arrival = null;
        }
        return beyond != spent && NEXT.compareAndSet(this, spent, beyond);
    }

    void unlink() {
        next = this;
    }

    private boolean hasTasks(int node) {
        // For a leaf this is 0, since edges 0 and 1 are never marked. A branch would mispredict half the time.
        int left = (2 * node) & ((2 * node - slots.length) >> 31);
        return isTask(slot(node)) || ((edge(left) | edge(left + 1)) & PRESENT) != 0;
    }

    private boolean isLeaf(int node) {
        return 2 * node >= slots.length;
    }

    private boolean isDirty(int node) {
        return slot(node) != null;
    }

    private boolean isMarked(int node) {
        return (edge(node) & PRESENT) != 0;
    }

    private static boolean isTask(@Nullable Object content) {
        return content != null && content != TAKEN;
    }

    private @Nullable Object slot(int node) {
        return SLOTS.getVolatile(slots, node);
    }

    private int edge(int node) {
        return (int) EDGES.getVolatile(edges, node);
    }
}
