package io.relaxedpools.internal.cafe;

import static io.relaxedpools.internal.cafe.TreeContainer.CLOSED;
import static io.relaxedpools.internal.cafe.TreeContainer.LOST;
import static io.relaxedpools.internal.cafe.TreeContainer.NONE;
import static io.relaxedpools.internal.cafe.TreeContainer.OCCUPIED;
import static io.relaxedpools.internal.cafe.TreeContainer.ROOT;

import io.relaxedpools.atomic.internal.Contention;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.PaddedReference;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Tally;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A first-in, first-out list of {@link TreeContainer}s: Algorithm 2 of Basin, "CAFÉ: Scalable Task Pool with
 * Adjustable Fairness and Contention". Producers put into the tree PT, and consumers search from the pair GT on. Only
 * the other items of its own tree can overtake an item: at most 2^(height+1) - 2, and none at height 0.
 *
 * <p>Invariants:
 *
 * <ul>
 *   <li>PT only moves forward, and GT never passes it.
 *   <li>Once an add has returned, its tree is among those that GT searches until the item is taken (Lemma 9). An add
 *       therefore counts as done when it returns, or when its item is taken if that comes first.
 * </ul>
 *
 * <p>Departures:
 *
 * <ul>
 *   <li>The paper's get may answer empty from a pool that never was. Here two equal collects confirm the answer.
 *   <li>The paper's bound covers only gets that start late enough, so every stalled consumer adds an overtaker. Here a
 *       consumer checks the older trees again once it has chosen its item. Both checks repeat only while adds arrive.
 *   <li>A passed tree is unlinked, or one that reached the old generation would keep all later ones alive. So moving
 *       GT back also records the way forward again: see {@link GetTrees}.
 *   <li>The first tree is low and each is a level taller than the last, up to the height that was set. An empty pool
 *       gives up very tall trees and starts low again.
 *   <li>A cursor cuts out the empty trees that it passes, which would otherwise pile up behind one waiting item.
 *   <li>The contention policy hears of every race for a node, won or lost. A put waits for it only at its start and
 *       after its first loss, since one that always gave way would not be wait-free.
 * </ul>
 *
 * @param <E> the type of the items
 */
public final class CafeStore<E> implements Store<E> {
    private static final int FIRST_HEIGHT = 3;

    /** The tallest trees that an empty pool keeps: two of 24 KiB. */
    private static final int IDLE_HEIGHT = 10;

    // Threads that are descheduled in mid-operation take these through rare branches, which must not undo the fast
    // paths.
    private final Function<GetTrees<E>, @Nullable TreeContainer<E>> search = this::search;
    private final Function<TreeContainer<E>, Boolean> noTaskBefore = this::noTaskBefore;
    private final Function<TreeContainer<E>, Boolean> abandon = this::abandon;
    private static final Function<CafeStore<?>, Boolean> CONFIRM_EMPTY = CafeStore::confirmEmpty;

    static {
        SlowPath.load();
    }

    private final int maxHeight;
    private final int firstHeight;
    private final int idleHeight;
    private final LongSupplier random;
    private final Contention putters;
    private final Contention takers;

    private final PaddedReference<TreeContainer<E>> pt;
    private final PaddedReference<GetTrees<E>> gt;
    private final PaddedLong oldProducers = PaddedLong.of(0);

    private final Tally added;
    private final Tally taken;
    private final Tally failedCas;

    /** Makes an empty store whose trees grow to {@link StoreSettings#treeHeight()}. */
    public CafeStore(StoreSettings settings) {
        this(
                settings,
                FIRST_HEIGHT,
                IDLE_HEIGHT,
                0,
                () -> ThreadLocalRandom.current().nextLong());
    }

    CafeStore(StoreSettings settings, int firstHeight, int idleHeight, long firstId, LongSupplier random) {
        this.maxHeight = settings.treeHeight();
        this.firstHeight = Math.min(firstHeight, maxHeight);
        this.idleHeight = idleHeight;
        this.random = random;
        putters = Contention.of(settings.policy());
        takers = Contention.of(settings.policy());
        added = new Tally(settings.partitions());
        taken = new Tally(settings.partitions());
        failedCas = new Tally(settings.partitions());
        TreeContainer<E> first = new TreeContainer<>(firstId, this.firstHeight, failedCas);
        pt = PaddedReference.of(first);
        gt = PaddedReference.of(new GetTrees<>(first));
    }

    @Override
    public void add(E item) {
        boolean giveWay = putters.waits();
        putters.beforeRead();
        while (true) {
            TreeContainer<E> latest = pt.get();
            int node = latest.findNodeForPut(item, random.getAsLong(), giveWay, putters);
            if (node >= ROOT) {
                latest.announce(node);
                if (latest.id < gt.get().leadsToAllFrom) {
                    moveGTBack(latest, node, item);
                }
                added.increment();
                putters.afterCas(true);
                return;
            }
            boolean lost = node == LOST || Boolean.FALSE.equals(SlowPath.call(abandon, latest));
            if (lost && giveWay) {
                putters.afterCas(false);
                putters.beforeRead();
                giveWay = false;
            } else if (lost) {
                putters.failedWithoutPause();
            }
        }
    }

    private boolean abandon(TreeContainer<E> full) {
        return movePTPast(full, Math.min(full.height + 1, maxHeight));
    }

    /** Returns false if it lost the race to append a tree. */
    private boolean movePTPast(TreeContainer<E> latest, int nextHeight) {
        boolean unopposed = latest.next() != null || latest.link(newTreeAfter(latest, nextHeight));
        TreeContainer<E> next = latest.next();
        if (next != null && pt.get() == latest && !pt.compareAndSet(latest, next)) {
            failedCas.increment();
        }
        return unopposed;
    }

    private TreeContainer<E> newTreeAfter(TreeContainer<E> latest, int height) {
        TreeContainer<E> tree = new TreeContainer<>(latest.id + 1, height, failedCas);
        tree.prepareArrival(new GetTrees<>(latest, tree));
        return tree;
    }

    /** Brings consumers back to a tree that they passed before the item in {@code node} was announced. */
    private void moveGTBack(TreeContainer<E> late, int node, E item) {
        if (gt.get().leadsTo(late) || late.taskAt(node) == null) {
            return;
        }
        oldProducers.addAndGet(1); // Stops GT from advancing, which bounds the retries (Lemma 15).
        try {
            for (GetTrees<E> trees = gt.get(); !trees.leadsTo(late); trees = gt.get()) {
                if (gt.compareAndSet(trees, trees.movedBackTo(late))) {
                    return;
                }
                failedCas.increment();
            }
        } catch (OutOfMemoryError e) {
            if (late.take(node, item)) {
                throw e; // Otherwise a consumer has the item, and the add has succeeded after all.
            }
        } finally {
            oldProducers.addAndGet(-1);
        }
    }

    @Override
    public @Nullable E poll() {
        takers.beforeRead();
        while (true) {
            TreeContainer<E> tree = oldestWithTasks();
            if (tree == null) {
                if (Boolean.TRUE.equals(SlowPath.call(CONFIRM_EMPTY, this))) {
                    takers.skipCas();
                    return null;
                }
                continue;
            }
            int node = tree.findNodeForGet(random.getAsLong());
            E item = tree.taskAt(node);
            if (item == null) {
                tree.retract(node);
            } else if (nothingBefore(tree)) {
                if (take(tree, node, item)) {
                    takers.afterCas(true);
                    return item;
                }
                takers.afterCas(false);
                takers.beforeRead();
            }
        }
    }

    private boolean take(TreeContainer<E> tree, int node, E item) {
        boolean won = tree.take(node, item);
        if (won) {
            taken.increment();
        }
        return won;
    }

    /** Returns the first tree that shows a task, or null on reaching PT. Advances GT over the empty ones. */
    private @Nullable TreeContainer<E> oldestWithTasks() {
        GetTrees<E> trees = gt.get();
        return !trees.first().hasTasks() && trees.cur.hasTasks() ? trees.cur : SlowPath.call(search, trees);
    }

    private @Nullable TreeContainer<E> search(GetTrees<E> from) {
        GetTrees<E> trees = from;
        TreeContainer<E> tree = trees.first();
        while (!tree.hasTasks()) {
            if (tree == trees.prev) {
                tree = trees.cur;
                continue;
            }
            TreeContainer<E> next = trees.after(tree);
            if (next == null || next.id > pt.get().id) {
                return null;
            }
            if (next != tree && (tree != trees.cur || oldProducers.get() > 0)) {
                tree = next; // GT is held back, so search on without it.
                continue;
            }
            if (next != tree && !advanceGT(trees, next)) {
                tree = next;
                continue;
            }
            trees = gt.get();
            tree = trees.first();
        }
        return tree;
    }

    /** Requires that {@code prev} was seen empty after {@code trees} was read. Returns false if there is no memory. */
    private boolean advanceGT(GetTrees<E> trees, TreeContainer<E> next) {
        GetTrees<E> advanced;
        try {
            advanced = trees.advancedTo(next);
        } catch (OutOfMemoryError e) {
            return false;
        }
        if (gt.compareAndSet(trees, advanced)) {
            trees.cur.unlink();
        } else {
            failedCas.increment();
        }
        return true;
    }

    /** Returns true only if no item whose add has returned is left in an older tree. */
    private boolean nothingBefore(TreeContainer<E> chosen) {
        GetTrees<E> trees = gt.get();
        return (trees.cur == chosen && !trees.first().hasTasks())
                || Boolean.TRUE.equals(SlowPath.call(noTaskBefore, chosen));
    }

    private boolean noTaskBefore(TreeContainer<E> chosen) {
        GetTrees<E> trees = gt.get();
        TreeContainer<E> tree = trees.first();
        while (tree != null && tree.id < chosen.id) {
            TreeContainer<E> next = trees.after(tree);
            if (next == tree || tree.hasTasks()) {
                return false;
            }
            tree = next;
        }
        return true;
    }

    /** Returns true only if the store was empty between the two collects, which is where the answer linearizes. */
    boolean confirmEmpty() {
        GetTrees<E> trees = gt.get();
        TreeContainer<E> last = pt.get();
        long stamp = collect(trees, last);
        if (stamp == OCCUPIED || stamp != collect(trees, last) || gt.get() != trees || pt.get() != last) {
            return false;
        }
        if (Math.max(trees.first().height, last.height) > idleHeight) {
            dropTallTrees(last);
        }
        return true;
    }

    /**
     * Sums the stamps of the trees up to {@code last}. None falls, so equal sums mean equal stamps. A tree that has
     * been cut out counts as the closed tree that it is, so a cut cannot cancel another tree's rise.
     */
    private long collect(GetTrees<E> trees, TreeContainer<E> last) {
        long sum = 0;
        TreeContainer<E> tree = trees.first();
        while (true) {
            long stamp = tree.emptyStamp();
            if (stamp == OCCUPIED) {
                return OCCUPIED;
            }
            sum += stamp;
            if (tree == last) {
                return sum & Long.MAX_VALUE;
            }
            TreeContainer<E> next = trees.after(tree);
            if (next == null || next == tree) {
                return OCCUPIED;
            }
            sum += (next.id - tree.id - 1) * CLOSED;
            tree = next;
        }
    }

    /** Abandons the last tree as a producer may at any time, twice, since GT keeps two. */
    private void dropTallTrees(TreeContainer<E> last) {
        try {
            if (oldProducers.get() == 0) {
                movePTPast(last, firstHeight);
                movePTPast(pt.get(), firstHeight);
                oldestWithTasks();
            }
        } catch (OutOfMemoryError e) {
            // The next empty check tries again.
        }
    }

    @Override
    public boolean isEmpty() {
        while (true) {
            TreeContainer<E> tree = oldestWithTasks();
            if (tree == null) {
                return confirmEmpty();
            }
            int node = tree.findNodeForGet(0);
            if (tree.taskAt(node) != null) {
                return false;
            }
            tree.retract(node);
        }
    }

    @Override
    public long size() {
        long in = added.sum();
        return Math.max(0, in - taken.sum());
    }

    @Override
    public long failedCas() {
        return failedCas.sum();
    }

    @Override
    public Cursor<E> cursor() {
        isEmpty(); // Lets go of the trees that earlier cursors emptied, even if nobody ever polls.
        return new Walk();
    }

    /** Visits trees in rising order up to the one that was last when it began, and each along its marked edges. */
    private final class Walk implements Cursor<E> {
        private @Nullable TreeContainer<E> tree = gt.get().first();
        private final long lastId = pt.get().id;
        private int node = NONE;

        /** The latest tree before this one that was left in the list. */
        private @Nullable TreeContainer<E> kept;

        @Override
        public @Nullable E next() {
            while (tree != null) {
                node = node == NONE ? ROOT : tree.nextMarked(node);
                if (node == NONE) {
                    cutOutIfEmpty(tree);
                    tree = following(tree);
                    continue;
                }
                E item = tree.taskAt(node);
                if (item != null) {
                    return item;
                }
            }
            return null;
        }

        private void cutOutIfEmpty(TreeContainer<E> done) {
            boolean cut = kept != null && done.id < lastId && !done.hasTasks() && done.close() && kept.skip(done);
            if (!cut) {
                kept = done;
            }
        }

        private @Nullable TreeContainer<E> following(TreeContainer<E> done) {
            TreeContainer<E> next = done;
            while (next == done) {
                next = gt.get().after(done);
            }
            return next == null || next.id > lastId ? null : next;
        }

        @Override
        public boolean remove() {
            if (tree == null || node == NONE) {
                return false;
            }
            E item = tree.taskAt(node);
            return item != null && take(tree, node, item);
        }
    }
}
