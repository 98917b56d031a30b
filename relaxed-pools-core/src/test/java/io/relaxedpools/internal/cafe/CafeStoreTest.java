package io.relaxedpools.internal.cafe;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.untilCollected;
import static io.relaxedpools.internal.script.Stores.drain;
import static io.relaxedpools.internal.script.Stores.settings;
import static io.relaxedpools.internal.script.Stores.walk;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.Footprint;
import io.relaxedpools.internal.script.Stores;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.PaddedReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CafeStoreTest {

    @Property(seed = "11", tries = 200)
    void anItemIsOvertakenOnlyByTheRestOfItsTree(
            @ForAll @IntRange(max = 6) int height,
            @ForAll @IntRange(min = 30, max = 70) int percentAdds,
            @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        // Tree ids pass 2^31 on the way, and trees above height 4 are given up when the store is empty.
        CafeStore<Integer> store = new CafeStore<>(settings(height, 1), 3, 4, Integer.MAX_VALUE - 3L, random::nextLong);
        Map<Integer, Integer> overtakers = new LinkedHashMap<>();
        for (int step = 0; step < 1000; step++) {
            if (random.nextInt(100) < percentAdds) {
                store.add(step);
                overtakers.put(step, 0);
            } else if (overtakers.isEmpty()) {
                assertThat(store.isEmpty()).isTrue();
                assertThat(store.poll()).isNull();
            } else if (random.nextInt(10) == 0) {
                Integer unwanted = List.copyOf(overtakers.keySet()).get(random.nextInt(overtakers.size()));
                assertThat(store.removeFirst(unwanted::equals)).isTrue();
                overtakers.remove(unwanted);
            } else {
                int item = store.poll();
                assertThat(overtakers.remove(item)).isLessThan((2 << height) - 1);
                overtakers.replaceAll((waiting, count) -> waiting < item ? count + 1 : count);
            }
        }
        assertThat(store.size()).isEqualTo(overtakers.size());
        assertThat(walk(store).stream().sorted().toList()).isEqualTo(List.copyOf(overtakers.keySet()));
    }

    @Test
    void heightZeroIsStrictFifo() {
        CafeStore<Integer> store = new CafeStore<>(settings(0, 1));
        List<Integer> items = IntStream.range(0, 1000).boxed().toList();
        items.forEach(store::add);
        assertThat(walk(store)).isEqualTo(items);
        assertThat(drain(store)).isEqualTo(items);
    }

    @Test
    void lateProducersBringConsumersBackInTheOrderOfTheirTrees() throws Exception {
        Stalls stalls = new Stalls();
        CafeStore<String> store = new CafeStore<>(settings(1, 1), 1, 1, 0, stalls);
        List<Callable<?>> late = new ArrayList<>();
        for (String item : List.of("first", "second", "third")) {
            late.add(stalls.stall(() -> added(store, item)));
            passTrees(store, 5);
        }
        store.add("punctual");
        for (int producer : new int[] {1, 0, 2}) {
            late.get(producer).call();
        }
        assertThat(walk(store)).containsExactly("first", "second", "third", "punctual");
        assertThat(drain(store)).containsExactly("first", "second", "third", "punctual");
    }

    @Test
    void aStalledConsumerDoesNotOvertakeAnItemInAnOlderTree() throws Exception {
        Stalls stalls = new Stalls();
        CafeStore<String> store = new CafeStore<>(settings(1, 1), 1, 1, 0, stalls);
        Callable<String> producer = stalls.stall(() -> added(store, "older"));
        passTrees(store, 1);
        store.add("newer");
        Callable<String> consumer = stalls.stall(store::poll);
        producer.call();
        assertThat(consumer.call()).isEqualTo("older");
    }

    @Test
    void aPassedTreeKeepsNoLaterOneAlive() throws Exception {
        CafeStore<String> store = new CafeStore<>(settings(1, 1));
        store.add("first");
        Cursor<String> stalled = store.cursor();
        assertThat(stalled.next()).isEqualTo("first");
        passTrees(store, 10);
        WeakReference<Object> later = new WeakReference<>(lastTree(store));
        passTrees(store, 10);
        untilCollected(List.of(later));
        assertThat(stalled.remove()).isFalse();
    }

    @Test
    void treesEmptiedByCursorsAloneAreFreed() throws Exception {
        CafeStore<String> store = new CafeStore<>(settings(1, 1));
        WeakReference<Object> first = new WeakReference<>(lastTree(store));
        for (int i = 0; i < 20; i++) {
            store.add("item");
            assertThat(store.removeFirst("item"::equals)).isTrue();
        }
        untilCollected(List.of(first));
        assertThat(store.size()).isZero();
    }

    @Test
    void treesEmptiedBehindAWaitingItemAreFreed() throws Exception {
        CafeStore<String> store = new CafeStore<>(settings(2, 1));
        store.add("waiting");
        cancelBehindTheWaitingItem(store);
    }

    @Test
    void treesEmptiedBehindALateItemAreFreed() throws Exception {
        Stalls stalls = new Stalls();
        CafeStore<String> store = new CafeStore<>(settings(1, 1), 1, 1, 0, stalls);
        Callable<String> producer = stalls.stall(() -> added(store, "waiting"));
        passTrees(store, 5);
        producer.call();
        cancelBehindTheWaitingItem(store);
    }

    private static void cancelBehindTheWaitingItem(CafeStore<String> store) throws ReflectiveOperationException {
        List<WeakReference<Object>> emptied = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            store.add("cancelled");
            assertThat(store.removeFirst("cancelled"::equals)).isTrue();
            if (i >= 10 && i < 180) {
                emptied.add(new WeakReference<>(lastTree(store)));
            }
        }
        untilCollected(emptied);
        assertThat(drain(store)).containsExactly("waiting");
    }

    @Test
    void aLateProducerCannotPutIntoATreeThatWasCutOut() throws Exception {
        Stalls stalls = new Stalls();
        CafeStore<String> store = new CafeStore<>(settings(1, 1), 1, 1, 0, stalls);
        List.of("first", "second", "cancelled", "cancelled").forEach(store::add);
        Callable<String> producer = stalls.stall(() -> added(store, "late"));
        store.add("third");
        assertThat(store.removeFirst("cancelled"::equals)).isTrue();
        assertThat(store.removeFirst("cancelled"::equals)).isTrue();
        assertThat(walk(store)).containsExactly("first", "second", "third");
        producer.call();
        assertThat(drain(store)).containsExactly("first", "second", "third", "late");
    }

    @Test
    void tallTreesAreBuiltOnDemandAndGivenBack() throws Exception {
        CafeStore<String> store = new CafeStore<>(settings(20, 1));
        assertThat(lastTree(store).height).isEqualTo(3);
        int items = 0;
        for (; lastTree(store).height < 15; items++) {
            store.add("item");
        }
        WeakReference<Object> tall = new WeakReference<>(lastTree(store));
        assertThat(drain(store)).hasSize(items);
        untilCollected(List.of(tall));
        assertThat(lastTree(store).height).isEqualTo(3);
    }

    /** A node takes 8 bytes, and a tree is left with some unused. */
    @ParameterizedTest
    @CsvSource({"6, 11, 13", "10, 11, 13"})
    void aWaitingItemTakesTheDocumentedBytes(int height, double least, double most) throws Exception {
        CafeStore<String> store = new CafeStore<>(settings(height, 1), 3, 10, 0, new SplittableRandom(1)::nextLong);
        int items = 200_000;
        IntStream.range(0, items).forEach(i -> store.add("item"));
        assertThat((double) Footprint.of(store) / items).isBetween(least, most);
    }

    private static String added(CafeStore<String> store, String item) {
        store.add(item);
        return item;
    }

    /** Fills and drains at least this many trees of height 1, exactly as many if every choice goes left. */
    private static void passTrees(CafeStore<String> store, int trees) {
        for (int i = 0; i < 2 * trees; i++) {
            store.add("filler");
            assertThat(store.poll()).isNotNull();
        }
    }

    @SuppressWarnings("unchecked")
    static <E> TreeContainer<E> lastTree(CafeStore<E> store) throws ReflectiveOperationException {
        return (TreeContainer<E>) ((PaddedReference<?>) Stores.field(CafeStore.class, "pt", store)).get();
    }

    /** Random bits that always go left, except for a call that is held up after choosing its tree: that goes right. */
    private static final class Stalls implements LongSupplier {
        private final AtomicReference<Runnable> next = new AtomicReference<>();

        /** Starts the call, and returns a way to let it finish. */
        <T> Callable<T> stall(Callable<T> call) throws Exception {
            CompletableFuture<Boolean> stalled = new CompletableFuture<>();
            CompletableFuture<Boolean> resumed = new CompletableFuture<>();
            next.set(() -> {
                stalled.complete(true);
                resumed.join();
            });
            Call<T> result = start(call);
            stalled.get(1, MINUTES);
            return () -> {
                resumed.complete(true);
                return result.result();
            };
        }

        @Override
        public long getAsLong() {
            Runnable stall = next.getAndSet(null);
            if (stall == null) {
                return 0;
            }
            stall.run();
            return Long.MIN_VALUE;
        }
    }
}
