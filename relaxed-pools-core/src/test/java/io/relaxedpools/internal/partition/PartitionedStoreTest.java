package io.relaxedpools.internal.partition;

import static io.relaxedpools.internal.partition.PartitionedStore.FAIR_PERIOD;
import static io.relaxedpools.internal.script.Stores.drain;
import static io.relaxedpools.internal.script.Stores.settings;
import static io.relaxedpools.internal.script.Stores.walk;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.cafe.CafeStore;
import io.relaxedpools.internal.msqueue.MsQueueStore;
import io.relaxedpools.internal.script.Forwarding;
import io.relaxedpools.internal.script.Stores;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import io.relaxedpools.internal.store.Taker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionedStoreTest {

    private final List<Store<Integer>> parts = new ArrayList<>();
    private int thread;

    /** Puts nodes on the corners of a cube, so that distance is not the order of their numbers. */
    private static int distance(int from, int to) {
        return 10 + 6 * Integer.bitCount(from ^ to);
    }

    private static StoreSettings layout(int partitions, int nodes) {
        return settings(0, partitions, nodes, PartitionedStoreTest::distance);
    }

    private Store<Integer> partitioned(StoreSettings settings) {
        parts.clear();
        return new PartitionedStore<>(
                settings,
                each -> {
                    parts.add(new MsQueueStore<>(each));
                    return parts.get(parts.size() - 1);
                },
                () -> thread);
    }

    /** Puts each partition's index into it. */
    private void label() {
        for (int i = 0; i < parts.size(); i++) {
            parts.get(i).add(i);
        }
    }

    @Property(seed = "6", tries = 60)
    void everyItemLeavesOnceAndEmptyMeansEmpty(@ForAll @IntRange(min = 1, max = 1024) int count, @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Store<Integer> store = new PartitionedStore<>(settings(2, count), CafeStore::new, random::nextInt);
        Set<Integer> model = new HashSet<>();
        for (int step = 0; step < 200; step++) {
            if (random.nextBoolean()) {
                store.add(step);
                model.add(step);
            } else if (model.isEmpty()) {
                assertThat(store.poll()).isNull();
            } else {
                assertThat(model.remove(store.poll())).isTrue();
            }
            assertThat(store.isEmpty()).isEqualTo(model.isEmpty());
        }
        assertThat(store.size()).isEqualTo(model.size());
        assertThat(walk(store)).containsExactlyInAnyOrderElementsOf(model);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 8})
    void stalledProducersThatLandBehindEveryPassCannotFoolTheEmptyAnswer(int producers) {
        assertThat(new Chase(producers, true, Store::isEmpty).answer).isFalse();
        assertThat(new Chase(producers, true, store -> store.poll() == null).answer)
                .isFalse();
    }

    @Test
    void newAddsThatLandBehindEveryPassCannotFoolTheEmptyAnswer() {
        assertThat(new Chase(8, false, Store::isEmpty).answer).isFalse();
        assertThat(new Chase(8, false, store -> store.poll() == null).answer).isFalse();
    }

    /**
     * Asks a store of two partitions whether it is empty. Whenever the caller is about to find the one item, an add
     * lands in the other partition and a rival takes the item. Stalled adds all begin before the question.
     */
    private static final class Chase {
        private final List<Store<Integer>> queues = new ArrayList<>();
        private final Store<Integer> store;
        private final int producers;
        private final boolean stalled;
        private final Predicate<Store<Integer>> question;
        private int begun;
        private int landed;
        private boolean adding;
        boolean answer = true;

        Chase(int producers, boolean stalled, Predicate<Store<Integer>> question) {
            this.producers = producers;
            this.stalled = stalled;
            this.question = question;
            store = new PartitionedStore<>(settings(0, 2), Part::new, () -> adding ? begun : 0);
            queues.get(1).add(0);
            if (stalled) {
                beginAdd();
            } else {
                answer = question.test(store);
            }
        }

        private void beginAdd() {
            adding = true;
            store.add(0);
        }

        private final class Part extends Forwarding {
            Part(StoreSettings settings) {
                super(new MsQueueStore<>(settings));
                queues.add(inner);
            }

            @Override
            public void add(Integer item) {
                adding = false;
                begun++;
                if (!stalled) {
                    inner.add(item);
                } else if (begun < producers) {
                    beginAdd();
                } else {
                    answer = question.test(store);
                }
            }

            @Override
            public Integer poll() {
                dodge();
                return super.poll();
            }

            @Override
            public boolean isEmpty() {
                dodge();
                return super.isEmpty();
            }

            private void dodge() {
                if (landed < producers && !inner.isEmpty()) {
                    if (stalled) {
                        queues.get(landed % 2).add(0);
                    } else {
                        beginAdd();
                    }
                    landed++;
                    inner.poll();
                }
            }
        }
    }

    @Test
    void aThreadAddsToItsOwnPartition() {
        Store<Integer> store = partitioned(settings(0, 3));
        for (thread = 0; thread < 6; thread++) {
            store.add(thread);
        }
        assertThat(parts.stream().map(Stores::drain)).containsExactly(List.of(0, 3), List.of(1, 4), List.of(2, 5));
    }

    @Test
    void anAttachedThreadAddsOnItsOwnNodeUntilItDetaches() {
        Store<Integer> store = partitioned(layout(2, 2));
        Taker<Integer> taker = store.attach(1);
        store.add(1);
        taker.detach();
        store.add(0);
        assertThat(parts.stream().map(Stores::drain)).containsExactly(List.of(0), List.of(1));
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "2, 2", "2, 6", "8, 4", "8, 8", "8, 32"})
    void aConsumerTriesNearerNodesFirst(int nodes, int count) {
        for (int node = 0; node < nodes; node++) {
            Store<Integer> store = partitioned(layout(count, nodes));
            Taker<Integer> taker = store.attach(node);
            label();
            List<Integer> distances = new ArrayList<>();
            for (Integer index = taker.poll(); index != null; index = taker.poll()) {
                distances.add(distance(node, index * nodes / count));
            }
            assertThat(distances).hasSize(count).isSorted();
            assertThat(store.steals()).isEqualTo(count - 1);
        }
    }

    @Test
    void theConsumersOfANodeSpreadOverItsPartitions() {
        Store<Integer> store = partitioned(layout(6, 2));
        List<Taker<Integer>> takers =
                IntStream.range(0, 3).mapToObj(i -> store.attach(1)).toList();
        label();
        assertThat(takers.stream().map(Taker::poll)).containsExactly(3, 4, 5);
        takers.get(1).detach();
        label();
        assertThat(store.attach(1).poll()).isEqualTo(4);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 8, 1024})
    void noPartitionStarvesBehindAnAttachedConsumersOwn(int count) {
        Store<Integer> store = partitioned(layout(count, 2));
        Taker<Integer> taker = store.attach(0);
        label();
        assertThat(servedWhileBusy(store, taker, count * FAIR_PERIOD)).hasSize(count);
    }

    @Test
    void noPartitionStarvesBehindAnUnattachedConsumersOwn() {
        Store<Integer> store = partitioned(settings(0, 8));
        label();
        // Eight fair polls are needed and 200 expected: the chance of too few is below 10^-70.
        assertThat(servedWhileBusy(store, store::poll, 200 * FAIR_PERIOD)).hasSize(8);
    }

    private static Set<Integer> servedWhileBusy(Store<Integer> store, Taker<Integer> taker, int polls) {
        Set<Integer> served = new HashSet<>();
        for (int i = 0; i < polls; i++) {
            store.add(0);
            served.add(taker.poll());
        }
        return served;
    }

    @Test
    void addsAreCountedPastTwoToTheThirtyFirst() throws Exception {
        Partition<Integer> partition = new Partition<>(new MsQueueStore<>(settings(0, 1)), 0);
        ((PaddedLong) Stores.field(Partition.class, "alone", partition)).set(2L * Integer.MAX_VALUE);
        partition.add(1);
        partition.add(2);
        assertThat(partition.addsBegun()).isEqualTo(partition.addsEnded()).isEqualTo(Integer.MAX_VALUE + 2L);
        assertThat(drain(partition.store)).containsExactly(1, 2);
    }
}
