package io.relaxedpools.internal.workstealing;

import static io.relaxedpools.internal.workstealing.WorkDeque.OCCUPIED;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.msqueue.MsQueueStore;
import io.relaxedpools.internal.store.ByThread;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.JoinedCursor;
import io.relaxedpools.internal.store.PaddedReference;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.store.Tally;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Work stealing after Arora, Blumofe and Plaxton, "Thread Scheduling for Multiprogrammed Multiprocessors". Each
 * attached worker adds to a {@link WorkDeque} of its own and takes its newest item; with none left it steals the oldest
 * of a random victim. All other threads add to one lock-free queue, the inbox.
 *
 * <p>Invariants: an item never moves, and a deque stays registered until its worker has detached and it is empty.
 *
 * <p>Departures:
 *
 * <ul>
 *   <li>Newest first would let a task that resubmits itself starve all others. So some of a worker's polls prefer the
 *       inbox, and a few the oldest item of the next deque in turn, its own included: see {@link PollSchedule}.
 *   <li>An empty answer is confirmed: the inbox is seen empty between two equal collects of the deques' stamps.
 * </ul>
 *
 * @param <E> the type of the items
 */
public final class WorkStealingStore<E> implements Store<E> {
    private static final int MIN_RING = 64;

    private final int minRing;
    private final long firstIndex;
    private final LongSupplier clock;
    private final Store<E> inbox;
    private final ByThread<WorkDeque<E>> owned = new ByThread<>();

    /** Every change makes a new list, so comparing references tells whether there was one. */
    private final PaddedReference<List<Worker>> registered = PaddedReference.of(new ArrayList<>());

    private final Function<Worker, @Nullable E> search = this::search;
    private final Function<Worker, @Nullable E> stealInTurn = Worker::stealInTurn;
    private final Tally steals = new Tally(1);
    private final Tally failedCas = new Tally(1);

    /** Makes an empty store without workers. */
    public WorkStealingStore(StoreSettings settings) {
        this(settings, MIN_RING, 0);
    }

    WorkStealingStore(StoreSettings settings, int minRing, long firstIndex) {
        // Not a method reference, whose call a model checker could not replace.
        this(settings, minRing, firstIndex, () -> System.nanoTime());
    }

    WorkStealingStore(StoreSettings settings, int minRing, long firstIndex, LongSupplier clock) {
        this.clock = clock;
        this.minRing = minRing;
        this.firstIndex = firstIndex;
        inbox = new MsQueueStore<>(settings);
    }

    @Override
    public void add(E item) {
        WorkDeque<E> deque = owned.get();
        if (deque != null) {
            deque.pushBottom(item);
        } else {
            inbox.add(item);
        }
    }

    @Override
    public void addBehindOthers(E item) {
        inbox.add(item);
    }

    @Override
    public @Nullable E poll() {
        return search(null);
    }

    /** Tries the inbox and every deque, in a ring that starts anywhere, until it has an item or knows of none. */
    private @Nullable E search(@Nullable Worker thief) {
        while (true) {
            List<Worker> workers = registered.get();
            int sources = workers.size() + 1;
            int source = sources == 1 ? 0 : ThreadLocalRandom.current().nextInt(sources);
            for (int tried = 0; tried < sources; tried++) {
                E item = source == workers.size() ? inbox.poll() : steal(workers.get(source), thief);
                if (item != null) {
                    return item;
                }
                source = source == workers.size() ? 0 : source + 1;
            }
            long stamp = collect(workers);
            if (stamp != OCCUPIED) {
                E item = inbox.poll(); // Linearizes an empty answer.
                if (item != null || unchanged(workers, stamp)) {
                    return item;
                }
            }
        }
    }

    private @Nullable E steal(Worker victim, @Nullable Worker thief) {
        boolean abandoned = victim.detached; // Read first: only then is an empty deque empty for good.
        E item = victim.deque.popTop();
        if (item == null && abandoned) {
            try {
                setRegistered(victim, false);
            } catch (OutOfMemoryError e) {
                // The next thief tries again.
            }
        } else if (item != null && victim != thief) {
            steals.increment();
        }
        return item;
    }

    @Override
    public boolean isEmpty() {
        List<Worker> workers = registered.get();
        long stamp = collect(workers);
        return stamp != OCCUPIED && inbox.isEmpty() && unchanged(workers, stamp);
    }

    private boolean unchanged(List<Worker> workers, long stamp) {
        return collect(workers) == stamp && registered.get() == workers;
    }

    /** Sums the stamps of the deques. None falls, so equal sums mean equal stamps. */
    private long collect(List<Worker> workers) {
        long sum = 0;
        for (int i = 0; i < workers.size(); i++) {
            long stamp = workers.get(i).deque.emptyStamp();
            if (stamp == OCCUPIED) {
                return OCCUPIED;
            }
            sum += stamp;
        }
        return sum;
    }

    @Override
    public Taker<E> attach(int node) {
        Worker worker = new Worker();
        setRegistered(worker, true);
        owned.put(worker.deque);
        // The first use of each takes memory, which a take may not have.
        var unused = worker.deque.size() + ThreadLocalRandom.current().nextInt(2);
        return worker;
    }

    private void setRegistered(Worker worker, boolean listed) {
        for (List<Worker> workers = registered.get(); workers.contains(worker) != listed; workers = registered.get()) {
            List<Worker> changed = new ArrayList<>(workers);
            if (listed) {
                changed.add(worker);
            } else {
                changed.remove(worker);
            }
            registered.compareAndSet(workers, changed);
        }
    }

    @Override
    public long size() {
        long size = inbox.size();
        for (Worker worker : registered.get()) {
            size += worker.deque.size();
        }
        return size;
    }

    @Override
    public Cursor<E> cursor() {
        List<Supplier<Cursor<E>>> parts = new ArrayList<>();
        parts.add(inbox::cursor);
        for (Worker worker : registered.get()) {
            parts.add(worker.deque::cursor);
        }
        return new JoinedCursor<>(parts, Supplier::get);
    }

    @Override
    public long steals() {
        return steals.sum();
    }

    @Override
    public long failedCas() {
        return failedCas.sum() + inbox.failedCas();
    }

    /** An attached consumer. Thieves only read it; what it writes at every poll is in its schedule. */
    private final class Worker implements Taker<E> {
        private final PollSchedule schedule = PollSchedule.of(clock);
        final WorkDeque<E> deque = WorkDeque.of(minRing, firstIndex, failedCas);
        volatile boolean detached;

        @Override
        public @Nullable E poll() {
            E item = schedule.countPoll() ? SlowPath.call(stealInTurn, this) : null;
            if (item == null && schedule.inboxIsDue() && !inbox.isEmpty()) {
                schedule.takingFromInbox();
                item = inbox.poll();
            }
            if (item == null) {
                item = deque.popBottom();
            }
            return item != null ? item : SlowPath.call(search, this);
        }

        private @Nullable E stealInTurn() {
            if (!schedule.oldestIsDue(deque.size())) {
                return null;
            }
            List<Worker> workers = registered.get();
            for (int tried = 0; tried < workers.size(); tried++) {
                E item = steal(workers.get(schedule.nextVictim(workers.size())), this);
                if (item != null) {
                    return item;
                }
            }
            return null;
        }

        @Override
        public void detach() {
            owned.remove(deque);
            detached = true;
            if (deque.emptyStamp() != OCCUPIED) {
                setRegistered(this, false);
            }
        }
    }
}
