package io.relaxedpools.internal.workstealing;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.untilCollected;
import static io.relaxedpools.internal.script.Stores.drain;
import static io.relaxedpools.internal.script.Stores.settings;
import static io.relaxedpools.internal.script.Stores.walk;
import static io.relaxedpools.internal.workstealing.PollSchedule.INBOX_PERIOD;
import static io.relaxedpools.internal.workstealing.PollSchedule.LONGEST_OLDEST_PERIOD;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.internal.script.Stores;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.store.Tally;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class WorkStealingStoreTest {
    private final Store<Object> store = new WorkStealingStore<>(settings(0, 1));

    @Property(seed = "8", tries = 200)
    void theOwnerTakesTheNewestAndThievesTheOldest(
            @ForAll @IntRange(min = 35, max = 70) int percentPushes,
            @ForAll @IntRange(min = 31, max = 32) int indexBits,
            @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        WorkDeque<Integer> deque = WorkDeque.of(1, (1L << indexBits) - 20, new Tally(1));
        Deque<Integer> model = new ArrayDeque<>();
        for (int step = 0; step < 1000; step++) {
            if (random.nextInt(100) < percentPushes) {
                deque.pushBottom(step);
                model.addLast(step);
            } else if (random.nextInt(5) == 0) {
                removeAtRandom(deque.cursor(), model, random);
            } else if (random.nextBoolean()) {
                assertThat(deque.popBottom()).isEqualTo(model.pollLast());
            } else {
                assertThat(deque.popTop()).isEqualTo(model.pollFirst());
            }
            assertThat(deque.size()).isEqualTo(model.size());
        }
        assertThat(deque.emptyStamp() == WorkDeque.OCCUPIED).isEqualTo(!model.isEmpty());
    }

    private static void removeAtRandom(Cursor<Integer> cursor, Deque<Integer> model, SplittableRandom random) {
        for (Integer item : model) {
            assertThat(cursor.next()).isEqualTo(item);
            if (random.nextInt(4) == 0) {
                assertThat(cursor.remove()).isTrue();
                assertThat(cursor.remove()).isFalse();
                model.remove(item);
                return;
            }
        }
        assertThat(cursor.next()).isNull();
    }

    @Test
    void aWorkerTakesItsOwnNewestFirstAndIsRobbedOldestFirst() throws Exception {
        Taker<Object> worker = store.attach(0);
        List.of(1, 2, 3, 4).forEach(store::add);
        assertThat(worker.poll()).isEqualTo(4);
        assertThat(start(() -> store.attach(0).poll()).result()).isEqualTo(1);
        assertThat(worker.poll()).isEqualTo(3);
        assertThat(store.steals()).isEqualTo(1);
    }

    @Test
    void aTaskThatResubmitsItselfDoesNotStarveOutsiders() {
        List.of(1, 2, 3).forEach(store::add);
        assertThat(othersServedBesideALoop(store.attach(0), 3 * INBOX_PERIOD)).containsExactly(1, 2, 3);
    }

    @Test
    void aTaskThatResubmitsItselfStarvesNeitherOlderTasksNorThoseOfBlockedWorkers() throws Exception {
        leaveInAnotherDeque(1, 2);
        leaveInAnotherDeque(3, 4);
        Taker<Object> worker = store.attach(0);
        List.of(5, 6).forEach(store::add);
        assertThat(othersServedBesideALoop(worker, 6 * LONGEST_OLDEST_PERIOD))
                .containsExactlyInAnyOrder(1, 2, 3, 4, 5, 6);
    }

    @Test
    void aFloodFromOutsideDoesNotStarveABlockedWorkersTasks() throws Exception {
        leaveInAnotherDeque(1, 2);
        // Each poll tries the deque first with probability one half.
        assertThat(othersServedBesideALoop(store::poll, 200)).containsExactly(1, 2);
    }

    private List<Object> othersServedBesideALoop(Taker<Object> taker, int polls) {
        List<Object> others = new ArrayList<>();
        store.add("loop");
        for (int i = 0; i < polls; i++) {
            Object item = taker.poll();
            if ("loop".equals(item)) {
                store.add(item);
            } else {
                others.add(item);
            }
        }
        return others;
    }

    /** Has another worker add the items and then never poll again. */
    private void leaveInAnotherDeque(Object... items) throws Exception {
        start(() -> {
                    store.attach(0);
                    List.of(items).forEach(store::add);
                    return null;
                })
                .result();
    }

    @Test
    void aDetachedWorkerStrandsNothingAndIsForgotten() {
        Taker<Object> worker = store.attach(0);
        List.of(1, 2).forEach(store::add);
        worker.detach();
        WeakReference<Object> gone = new WeakReference<>(worker);
        worker = null;
        store.add(3);
        assertThat(store.size()).isEqualTo(3);
        assertThat(walk(store)).containsExactly(3, 1, 2);
        assertThat(drain(store)).containsExactlyInAnyOrder(1, 2, 3);
        untilCollected(List.of(gone));
        assertThat(store.isEmpty()).isTrue();
    }

    @Test
    void aDrainedDequeKeepsNeitherItemsNorItsLongRing() throws Exception {
        WorkDeque<Object> deque = WorkDeque.of(4, 0, new Tally(1));
        IntStream.range(0, 1000).forEach(i -> deque.pushBottom(new Object()));
        untilCollected(List.of(new WeakReference<>(deque.popTop())));
        untilCollected(List.of(new WeakReference<>(deque.popBottom())));
        IntStream.range(0, 998).forEach(i -> assertThat(deque.popTop()).isNotNull());
        assertThat(deque.popBottom()).isNull();
        assertThat((Object[]) Stores.field(WorkDeque.class, "ring", deque)).hasSize(4);
    }

    @Test
    void everySpawnedTaskRunsOnceWhileWorkersComeAndGo() throws Exception {
        int tasks = 1 << 20;
        AtomicIntegerArray runs = new AtomicIntegerArray(tasks);
        AtomicInteger left = new AtomicInteger(tasks - 1);
        Store<Integer> tree = new WorkStealingStore<>(settings(0, 1), 2, 0);
        tree.add(1);
        List<Call<?>> workers = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            workers.add(start(() -> {
                while (left.get() > 0) {
                    Taker<Integer> worker = tree.attach(0);
                    for (int polls = 0; polls < 1000; polls++) {
                        Integer task = worker.poll();
                        if (task != null) {
                            runs.incrementAndGet(task);
                            left.decrementAndGet();
                            if (2 * task < tasks) {
                                tree.add(2 * task);
                                tree.add(2 * task + 1);
                            }
                        }
                    }
                    worker.detach();
                }
                return null;
            }));
        }
        try {
            for (Call<?> worker : workers) {
                worker.result();
            }
        } finally {
            left.set(0);
        }
        assertThat(IntStream.range(1, tasks).filter(task -> runs.get(task) != 1))
                .isEmpty();
        assertThat(tree.poll()).isNull();
    }
}
