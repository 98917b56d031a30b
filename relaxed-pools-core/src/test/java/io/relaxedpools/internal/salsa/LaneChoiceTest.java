package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No choice of lanes, however senseless, loses an item, doubles one or brings a false "empty". */
class LaneChoiceTest {
    private static final int LANES = 4;

    private final SalsaStore<Integer> store = Salsas.of(3, LANES, ProcessBarrier.NONE);

    /** Asks for up to so many takes at random, under stale claims too, and goes on after one has succeeded. */
    private record AtRandom(Takes consumer, Lanes lanes, int steps, SplittableRandom random, List<Runnable> earlier)
            implements LaneChoice {
        @Override
        public void choose(boolean cutShort) {
            for (int step = random.nextInt(steps + 1); step > 0; step--) {
                Lane lane = lanes.get(random.nextInt(LANES));
                Chunk later = random.nextBoolean() ? lane.after(lane.head()) : null;
                Chunk chunk = later == null ? lane.head() : later;
                Claim owner = chunk.claim;
                earlier.add(0, () -> consumer.consume(lane, chunk, owner));
                earlier.subList(Math.min(8, earlier.size()), earlier.size()).clear();
                switch (random.nextInt(3)) {
                    case 0 -> earlier.get(random.nextInt(earlier.size())).run();
                    case 1 -> consumer.consumeOwn(lane);
                    default -> consumer.holds(lane);
                }
            }
        }

        @Override
        public void chooseAgain() {
            choose(false);
        }

        @Override
        public boolean sawOthersAtWork() {
            return steps > 0 && random.nextBoolean();
        }

        @Override
        public void foundEmpty() {}
    }

    private Consumer<Integer> consumer(int steps, long seed) {
        Consumer<Integer> consumer = (Consumer<Integer>) store.attach(0);
        consumer.setChoice(
                lanes -> new AtRandom(consumer, lanes, steps, new SplittableRandom(seed), new ArrayList<>()));
        return consumer;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 6})
    void aPollGivesAnItemWheneverThereIsOne(int steps) {
        List<Consumer<Integer>> consumers =
                IntStream.range(0, 3).mapToObj(seed -> consumer(steps, seed)).toList();
        SplittableRandom random = new SplittableRandom(steps);
        Set<Integer> inside = new HashSet<>();
        for (int item = 0; item < 50_000; item++) {
            if (random.nextInt(100) < (item / 500 % 2 == 0 ? 60 : 35)) {
                store.add(random.nextInt(LANES), item);
                inside.add(item);
            } else {
                Integer taken = consumers.get(random.nextInt(3)).poll();
                assertThat(taken == null ? inside.isEmpty() : inside.remove(taken))
                        .as("took %s", taken)
                        .isTrue();
            }
        }
        assertThat(store.size()).isEqualTo(inside.size());
    }

    @Test
    void aLoneThiefKeepsTheOrderOfALaneThatAnEarlierConsumerHasLeft() {
        Consumer<Integer> earlier = consumer(0, 0);
        store.add(0, 0);
        assertThat(earlier.poll()).isZero();
        earlier.detach();
        Consumer<Integer> lone = consumer(0, 1);
        IntStream.rangeClosed(1, 7).forEach(item -> store.add(0, item));
        assertThat(IntStream.range(0, 7).mapToObj(i -> lone.poll())).containsExactly(1, 2, 3, 4, 5, 6, 7);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 6})
    void amongThreadsEachItemComesOutOnce(int steps) throws Exception {
        int items = 60_000;
        AtomicIntegerArray taken = new AtomicIntegerArray(items);
        AtomicInteger adding = new AtomicInteger(2);
        Concurrently.run(5, thread -> {
            if (thread < 2) {
                IntStream.range(0, items / 2).forEach(i -> store.add(i % LANES, 2 * i + thread));
                adding.decrementAndGet();
                return;
            }
            Consumer<Integer> consumer = consumer(steps, thread);
            for (boolean more = true; more; ) {
                more = adding.get() > 0;
                for (Integer item = consumer.poll(); item != null; item = consumer.poll()) {
                    taken.incrementAndGet(item);
                }
            }
        });
        assertThat(IntStream.range(0, items).filter(item -> taken.get(item) != 1))
                .isEmpty();
    }
}
