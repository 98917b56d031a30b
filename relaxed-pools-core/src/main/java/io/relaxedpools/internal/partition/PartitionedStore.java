package io.relaxedpools.internal.partition;

import io.relaxedpools.internal.store.ByThread;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.JoinedCursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.store.Tally;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Independent stores that act as one: §6.5 of Basin, "CAFÉ: Scalable Task Pool with Adjustable Fairness and
 * Contention". A thread adds to its own partition, and takes from it before it tries the others. An attached consumer
 * owns the least shared partition of its NUMA node, and tries nearer nodes first; other threads are spread by their
 * ids. Items never move between partitions, so an add or a take linearizes where the partition's does.
 *
 * <p>Departures:
 *
 * <ul>
 *   <li>One pass over the partitions does not prove them empty, since an add can land behind it. Adds are counted as
 *       they begin and end. If none begins while n are under way, one of n + 1 fruitless passes saw no add land, and
 *       the store was empty at its end. A stalled producer thus costs a pass and blocks nobody.
 *   <li>One poll in {@value #FAIR_PERIOD} serves the partitions in turn, so that none starves behind a busy one.
 *   <li>Partitions at the same distance are tried in a ring from one's own, which spreads thieves as chance would.
 * </ul>
 *
 * @param <E> the type of the items
 */
public final class PartitionedStore<E> implements Store<E> {
    static final int FAIR_PERIOD = 64;

    private final List<Partition<E>> partitions = new ArrayList<>();
    private final IntBinaryOperator distance;
    private final IntSupplier threadNumber;
    private final ByThread<Member> members = new ByThread<>();
    private final Tally steals = new Tally(1);

    /** Where the next fair poll starts. A lost update only repeats a turn. */
    private volatile int turn;

    /** Makes {@link StoreSettings#partitions()} empty stores with the factory. */
    public PartitionedStore(StoreSettings settings, Function<StoreSettings, Store<E>> factory) {
        this(settings, factory, () -> (int) Thread.currentThread().getId());
    }

    PartitionedStore(StoreSettings settings, Function<StoreSettings, Store<E>> factory, IntSupplier threadNumber) {
        this.distance = settings.distance();
        this.threadNumber = threadNumber;
        int count = settings.partitions();
        for (int i = 0; i < count; i++) {
            partitions.add(new Partition<>(factory.apply(settings), i * settings.nodes() / count));
        }
    }

    @Override
    public void add(E item) {
        Member member = members.get();
        (member != null ? member.own : partitions.get(ownIndex())).add(item);
    }

    @Override
    public void addBehindOthers(E item) {
        partitions.get(ThreadLocalRandom.current().nextInt(partitions.size())).add(item);
    }

    private int ownIndex() {
        return Math.floorMod(threadNumber.getAsInt(), partitions.size());
    }

    @Override
    public @Nullable E poll() {
        // A thread that is not attached has nowhere to count its polls, so it draws lots.
        boolean fair = ThreadLocalRandom.current().nextInt(FAIR_PERIOD) == 0;
        return poll(partitions, ownIndex(), fair);
    }

    /** Polls the partitions in the given order, as a ring that starts at the caller's own. */
    private @Nullable E poll(List<Partition<E>> order, int own, boolean fair) {
        E item = fair ? pollInTurn(order.get(own)) : pass(order, own);
        while (item == null) {
            long begun = addsBegun();
            for (long passes = passesNeeded(begun); passes > 0; passes--) {
                item = pass(order, own);
                if (item != null) {
                    return item;
                }
            }
            if (addsBegun() == begun) {
                return null;
            }
        }
        return item;
    }

    private @Nullable E pass(List<Partition<E>> order, int own) {
        for (int step = 0; step < order.size(); step++) {
            E item = order.get(around(own + step)).store.poll();
            if (item != null) {
                if (step > 0) {
                    steals.increment();
                }
                return item;
            }
        }
        return null;
    }

    private @Nullable E pollInTurn(Partition<E> own) {
        int start = turn;
        for (int step = 0; step < partitions.size(); step++) {
            int index = around(start + step);
            Partition<E> partition = partitions.get(index);
            E item = partition.store.poll();
            if (item != null) {
                turn = around(index + 1);
                if (partition != own) {
                    steals.increment();
                }
                return item;
            }
        }
        return null;
    }

    private int around(int index) {
        return index < partitions.size() ? index : index - partitions.size();
    }

    @Override
    public boolean isEmpty() {
        long begun = addsBegun();
        for (long passes = passesNeeded(begun); passes > 0; passes--) {
            for (Partition<E> partition : partitions) {
                if (!partition.store.isEmpty()) {
                    return false;
                }
            }
        }
        return addsBegun() == begun;
    }

    /** Reads the ends second, or a caller held up between the two counts would owe a pass for every add meanwhile. */
    private long passesNeeded(long begun) {
        return Math.max(0, begun - addsEnded()) + 1;
    }

    private long addsBegun() {
        long sum = 0;
        for (Partition<E> partition : partitions) {
            sum += partition.addsBegun();
        }
        return sum;
    }

    private long addsEnded() {
        long sum = 0;
        for (Partition<E> partition : partitions) {
            sum += partition.addsEnded();
        }
        return sum;
    }

    @Override
    public Taker<E> attach(int node) {
        Member member = new Member(node);
        members.put(member);
        return member;
    }

    /** Joins the least shared of the partitions nearest to the node, and returns its index. */
    private int joinPartition(int node) {
        while (true) {
            int best = 0;
            int bestDistance = Integer.MAX_VALUE;
            int bestConsumers = Integer.MAX_VALUE;
            for (int i = 0; i < partitions.size(); i++) {
                int far = distance.applyAsInt(node, partitions.get(i).node);
                int consumers = partitions.get(i).consumers.get();
                if (far < bestDistance || (far == bestDistance && consumers < bestConsumers)) {
                    best = i;
                    bestDistance = far;
                    bestConsumers = consumers;
                }
            }
            if (partitions.get(best).consumers.compareAndSet(bestConsumers, bestConsumers + 1)) {
                return best;
            }
        }
    }

    @Override
    public long size() {
        return partitions.stream().mapToLong(p -> p.store.size()).sum();
    }

    @Override
    public Cursor<E> cursor() {
        return new JoinedCursor<>(partitions, p -> p.store.cursor());
    }

    @Override
    public long steals() {
        return steals.sum();
    }

    @Override
    public long failedCas() {
        return partitions.stream().mapToLong(p -> p.store.failedCas()).sum();
    }

    /** Returns the largest k of any partition, since each may have a controller of its own. */
    @Override
    public int k() {
        return partitions.stream().mapToInt(p -> p.store.k()).max().orElse(0);
    }

    @Override
    public void setK(int k) {
        partitions.forEach(p -> p.store.setK(k));
    }

    @Override
    public void adaptK() {
        partitions.forEach(p -> p.store.adaptK());
    }

    /** An attached consumer. */
    private final class Member implements Taker<E> {
        private final Partition<E> own;
        private final List<Partition<E>> nearestFirst = new ArrayList<>();
        private int polls;

        Member(int node) {
            int index = joinPartition(node);
            own = partitions.get(index);
            for (int step = 0; step < partitions.size(); step++) {
                nearestFirst.add(partitions.get(around(index + step)));
            }
            // The sort is stable, so the own partition stays first.
            nearestFirst.sort(Comparator.comparingInt(p -> distance.applyAsInt(node, p.node)));
        }

        @Override
        public @Nullable E poll() {
            polls++;
            return PartitionedStore.this.poll(nearestFirst, 0, polls % FAIR_PERIOD == 0);
        }

        @Override
        public void detach() {
            members.remove(this);
            own.consumers.decrementAndGet();
        }
    }
}
