package io.relaxedpools.internal.kfifo;

import static io.relaxedpools.internal.store.StoreSettings.UNBOUNDED;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.constraints.IntRange;

class KFifoPropertiesTest {

    enum Step {
        ADD,
        POLL,
        REMOVE,
        SET_K
    }

    record Shape(int k, int capacity, int blockSlots, int maxLanes, long origin) {
        Shared shared(Random random) {
            return Fixtures.tiny(k, blockSlots, maxLanes, origin, random::nextInt);
        }
    }

    @Provide
    Arbitrary<Shape> shapes() {
        return Combinators.combine(
                        Arbitraries.of(1, 2, 3, 4, 7, 13, 32),
                        Arbitraries.of(1, 2, 9, UNBOUNDED),
                        Arbitraries.of(1, 3, 16),
                        Arbitraries.of(1, 2, 4, 8),
                        Arbitraries.of(0L, (1L << 31) - 5, (1L << 32) - 5))
                .as(Shape::new);
    }

    @Provide
    Arbitrary<List<Step>> steps() {
        return Arbitraries.frequency(
                        Tuple.of(20, Step.ADD),
                        Tuple.of(12, Step.POLL),
                        Tuple.of(5, Step.REMOVE),
                        Tuple.of(1, Step.SET_K))
                .list()
                .ofMinSize(40)
                .ofMaxSize(200);
    }

    @Property(seed = "2012", tries = 400)
    void noItemIsOvertakenByMoreThanKMinusOne(
            @ForAll("shapes") Shape shape, @ForAll("steps") List<Step> steps, @ForAll long seed) {
        Random random = new Random(seed);
        Store<Integer> store = new KFifo<>(shape.shared(random), shape.capacity);
        Model model = Model.empty(shape.k);
        for (Step step : steps) {
            int fresh = model.history().size();
            switch (step) {
                case ADD -> {
                    store.add(fresh);
                    model = model.add(fresh);
                }
                case POLL -> model = allowed(model.poll(store.poll()));
                case REMOVE -> {
                    int value = fresh - random.nextInt(8);
                    model = allowed(model.remove(value, store.removeFirst(item -> item == value)));
                }
                case SET_K -> {
                    model = model.setK(1 + random.nextInt(shape.k + 1));
                    store.setK(model.k());
                }
            }
            assertThat(store.k()).isEqualTo(model.k());
            assertThat(store.size()).isEqualTo(model.waiting().size());
            assertThat(Fixtures.contents(store).stream().sorted().toList())
                    .isEqualTo(model.waiting().stream().map(Model.Entry::value).toList());
            if (random.nextBoolean()) { // Not always, since it moves the head.
                model = allowed(model.isEmpty(store.isEmpty()));
            }
        }
        while (!model.waiting().isEmpty()) {
            model = allowed(model.poll(store.poll()));
        }
        assertThat(store.poll()).isNull();
    }

    @Property(seed = "2013", tries = 200)
    void ringIsFullExactlyWhenItsNextCellHoldsAnItem(
            @ForAll @IntRange(min = 1, max = 5) int k,
            @ForAll @IntRange(min = 1, max = 2) int cellBits,
            @ForAll("steps") List<Step> steps,
            @ForAll long seed) {
        int cells = 1 << cellBits;
        Shared shared = new Shape(k, 1, 1, 2, Integer.MAX_VALUE - 2).shared(new Random(seed));
        Ring ring = new Ring(Block.first(shared), cells, cells);
        Model model = Model.empty(k);
        for (Step step : steps) {
            int fresh = model.history().size();
            model = allowed(
                    step == Step.ADD
                            ? model.offerToRing(fresh, cells, ring.enqueue(fresh) == Ring.ADDED)
                            : model.poll((Integer) ring.first(true)));
        }
    }

    @Property(seed = "2014", tries = 300)
    void cursorMeetsOnceEachItemThatStaysWhileTheQueueChanges(
            @ForAll("shapes") Shape shape, @ForAll("steps") List<Step> steps, @ForAll long seed) {
        Random random = new Random(seed);
        Store<Integer> store = new KFifo<>(shape.shared(random), shape.capacity);
        List<Integer> stayers = new ArrayList<>();
        int fresh = 0;
        for (; fresh < 60; fresh++) {
            store.add(fresh);
            stayers.add(fresh);
        }
        Cursor<Integer> cursor = store.cursor();
        List<Integer> met = new ArrayList<>();
        for (Step step : steps) {
            Integer victim = random.nextInt(fresh);
            switch (step) {
                case ADD -> store.add(fresh++);
                case POLL -> stayers.remove(store.poll());
                case REMOVE -> stayers.remove(store.removeFirst(victim::equals) ? victim : null);
                case SET_K -> store.setK(1);
            }
            if (random.nextInt(4) == 0) {
                Stream.ofNullable(cursor.next()).forEach(met::add);
            }
        }
        for (Integer item = cursor.next(); item != null; item = cursor.next()) {
            met.add(item);
        }
        assertThat(met).doesNotHaveDuplicates().containsAll(stayers);
    }

    private static Model allowed(Stream<Model> outcomes) {
        return outcomes.findFirst().orElseThrow(() -> new AssertionError("the specification forbids this result"));
    }
}
