package io.relaxedpools;

import static io.relaxedpools.Concurrently.start;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.Tap.Point;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Bulk calls end with what was there. Code that the call itself runs plays a producer that always keeps up. */
class RefillingTest {
    private static final int ITEMS = 100;

    private static Stream<Named<BlockingQueue<Object>>> named(int capacity) {
        return Stream.concat(
                Stream.of(Named.of("LinkedBlockingQueue of " + capacity, new LinkedBlockingQueue<>(capacity))),
                Variant.all().stream().map(variant -> Named.of(variant + " of " + capacity, variant.pool(capacity))));
    }

    static Stream<Named<BlockingQueue<Object>>> roomy() {
        return Stream.concat(named(10 * ITEMS), named(Integer.MAX_VALUE));
    }

    static Stream<Named<BlockingQueue<Object>>> tight() {
        return named(ITEMS);
    }

    /** A list that offers the queue a new item for each of the first thousand that it gets. */
    @SuppressWarnings("serial")
    private static List<Object> refilling(BlockingQueue<Object> queue) {
        return new ArrayList<>() {
            @Override
            public boolean add(Object item) {
                if (size() < 10 * ITEMS) {
                    queue.offer("new");
                }
                return super.add(item);
            }
        };
    }

    @ParameterizedTest
    @MethodSource("roomy")
    void drainToMovesAsManyItemsAsWereThere(BlockingQueue<Object> queue) {
        queue.addAll(Collections.nCopies(ITEMS, "old"));
        assertThat(queue.drainTo(refilling(queue))).isEqualTo(ITEMS);
        assertThat(queue.drainTo(refilling(queue), 5 * ITEMS)).isEqualTo(ITEMS);
        assertThat(queue).hasSize(ITEMS);
    }

    @ParameterizedTest
    @MethodSource("tight")
    void drainingAFullQueueGivesExactlyItsItems(BlockingQueue<Object> queue) {
        queue.addAll(Collections.nCopies(ITEMS, "old"));
        List<Object> batch = refilling(queue);
        queue.drainTo(batch);
        assertThat(batch).hasSize(ITEMS).containsOnly("old");
        assertThat(queue.remainingCapacity()).isEqualTo(ITEMS);
    }

    @ParameterizedTest
    @MethodSource("tight")
    void drainToAndClearWakeEveryProducerThatFits(BlockingQueue<Object> queue) throws Exception {
        for (Consumer<BlockingQueue<Object>> empty : List.<Consumer<BlockingQueue<Object>>>of(
                full -> full.drainTo(new ArrayList<>()), BlockingQueue::clear)) {
            queue.addAll(Collections.nCopies(queue.remainingCapacity(), "old"));
            List<Call<Object>> producers = Stream.generate(() -> start(() -> {
                                queue.put("new");
                                return null;
                            })
                            .parked())
                    .limit(3)
                    .toList();
            empty.accept(queue);
            for (Call<Object> producer : producers) {
                producer.result();
            }
            assertThat(queue).containsExactly("new", "new", "new");
        }
    }

    @ParameterizedTest
    @MethodSource("roomy")
    void toStringShowsWhatWasThere(BlockingQueue<Object> queue) {
        queue.add(new Object() {
            @Override
            public String toString() {
                queue.add("new");
                return "old";
            }
        });
        assertThat(queue.toString()).isEqualTo("[old]");
    }

    @Test
    void drainingAFewItemsDoesNotCountThemAll() {
        Tap tap = new Tap();
        RelaxedPool<String> pool = RelaxedPool.create(tap.spec());
        pool.addAll(Collections.nCopies(ITEMS, "old"));
        tap.once(Point.AFTER_SIZE, () -> {});
        assertThat(pool.drainTo(new ArrayList<>(), 3)).isEqualTo(3);
        assertThat(tap.isSpent()).isFalse();
    }

    @Test
    void clearLetsNoProducerIntoAFullPoolUntilItEnds() {
        Tap tap = new Tap();
        RelaxedPool<String> pool = RelaxedPool.create(tap.spec().withCapacity(ITEMS));
        pool.addAll(Collections.nCopies(ITEMS, "old"));
        List<Boolean> offers = new ArrayList<>();
        tap.once(Point.BEFORE_WALK, () -> offers.add(pool.offer("new")));
        pool.clear();
        assertThat(offers).containsExactly(false);
        assertThat(pool.remainingCapacity()).isEqualTo(ITEMS);
    }

    @Test
    void clearRemovesWhatCameUntilItsWalkBegan() {
        Tap tap = new Tap();
        RelaxedPool<String> pool = RelaxedPool.create(tap.spec());
        pool.add("early");
        tap.once(Point.BEFORE_WALK, () -> pool.add("late"));
        pool.clear();
        assertThat(tap.isSpent()).isTrue();
        assertThat(pool).isEmpty();
    }
}
