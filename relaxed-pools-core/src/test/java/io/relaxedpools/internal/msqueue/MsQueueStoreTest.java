package io.relaxedpools.internal.msqueue;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.testing.GcFinalization;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.atomic.Racers;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.PaddedReference;
import io.relaxedpools.internal.store.StoreSettings;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MsQueueStoreTest {
    private final MsQueueStore<Object> store = new MsQueueStore<>(settings(ContentionPolicy.none()));

    static StoreSettings settings(ContentionPolicy policy) {
        return new StoreSettings(StoreSettings.UNBOUNDED, 1, false, 1, false, 0, 1, 1, (a, b) -> 0, policy, () -> -1);
    }

    private static List<Object> rest(Cursor<?> cursor) {
        List<Object> items = new ArrayList<>();
        for (Object item = cursor.next(); item != null; item = cursor.next()) {
            items.add(item);
        }
        return items;
    }

    private List<Node<?>> linkedNodes() throws ReflectiveOperationException {
        Field head = MsQueueStore.class.getDeclaredField("head");
        head.setAccessible(true);
        List<Node<?>> nodes = new ArrayList<>();
        for (Node<?> node = (Node<?>) ((PaddedReference<?>) head.get(store)).get(); node != null; node = node.next()) {
            nodes.add(node);
        }
        return nodes;
    }

    @Test
    void orderAndSizeMatchADequeAlsoWhenTheNodeNumbersWrap() {
        MsQueueStore<Integer> wrapping = new MsQueueStore<>(settings(ContentionPolicy.none()), Integer.MAX_VALUE - 500);
        Queue<Integer> model = new ArrayDeque<>();
        Random random = new Random(1);
        for (int step = 0; step < 5_000; step++) {
            Integer item = random.nextInt(4);
            switch (random.nextInt(5)) {
                case 0, 1 -> {
                    wrapping.add(item);
                    model.add(item);
                }
                case 2 -> assertThat(wrapping.poll()).isEqualTo(model.poll());
                case 3 -> assertThat(wrapping.removeFirst(item::equals)).isEqualTo(model.remove(item));
                default -> {
                    assertThat(rest(wrapping.cursor())).containsExactlyElementsOf(model);
                    assertThat(wrapping.size()).isEqualTo(model.size());
                    assertThat(wrapping.isEmpty()).isEqualTo(model.isEmpty());
                }
            }
        }
        assertThat(wrapping.failedCas()).isZero();
    }

    @Test
    void aCursorThatPollsOvertookGoesOnFromTheHead() {
        List.of(1, 2, 3, 4).forEach(store::add);
        Cursor<Object> cursor = store.cursor();
        assertThat(cursor.next()).isEqualTo(1);
        assertThat(Arrays.asList(store.poll(), store.poll())).containsExactly(1, 2);

        assertThat(cursor.remove()).isFalse();
        assertThat(rest(cursor)).containsExactly(3, 4);
    }

    @Test
    void removalLeavesNoNodesBehindAnItemThatNobodyPolls() throws Exception {
        store.add("stuck");
        for (int i = 0; i < 1_000; i++) {
            store.add(i);
            assertThat(store.removeFirst(Integer.class::isInstance)).isTrue();
        }
        assertThat(linkedNodes()).hasSizeLessThanOrEqualTo(3);

        IntStream.range(0, 1_000).forEach(store::add);
        Cursor<Object> cursor = store.cursor();
        assertThat(cursor.next()).isEqualTo("stuck");
        while (cursor.next() != null) {
            assertThat(cursor.remove()).isTrue();
        }
        assertThat(linkedNodes()).hasSizeLessThanOrEqualTo(3);
        assertThat(store.size()).isOne();
    }

    @Test
    void anIdleCursorRetainsNeitherTakenItemsNorLaterNodes() throws Exception {
        IntStream.range(0, 10).forEach(i -> store.add(new Object()));
        Cursor<Object> idle = store.cursor();
        assertThat(idle.next()).isNotNull();
        WeakReference<Object> laterNode = new WeakReference<>(linkedNodes().get(5));
        WeakReference<Object> lastItem =
                new WeakReference<>(linkedNodes().get(10).item());
        IntStream.range(0, 10).forEach(i -> store.poll());

        GcFinalization.awaitClear(laterNode);
        GcFinalization.awaitClear(lastItem);
        assertThat(idle.next()).isNull();
    }

    @ParameterizedTest
    @EnumSource
    void eachItemLeavesOnceAndInItsProducersOrderWhileCursorsRemoveSome(Kind kind) throws Exception {
        int producers = 3;
        int total = 60_000;
        MsQueueStore<Integer> shared =
                new MsQueueStore<>(settings(ContentionProfile.named("generic").policy(kind)));
        AtomicIntegerArray taken = new AtomicIntegerArray(total);
        AtomicInteger producing = new AtomicInteger(producers);
        Racers.race(producers + 4, thread -> {
            if (thread < producers) {
                for (int item = thread; item < total; item += producers) {
                    shared.add(item);
                }
                producing.decrementAndGet();
                return;
            }
            int[] latest = {-1, -1, -1};
            while (producing.get() > 0 || !shared.isEmpty()) {
                Cursor<Integer> cursor = shared.cursor();
                boolean polls = thread % 2 == 0;
                if (!polls) {
                    Arrays.fill(latest, -1);
                }
                for (Integer item = polls ? shared.poll() : cursor.next();
                        item != null;
                        item = polls ? shared.poll() : cursor.next()) {
                    assertThat(item).isGreaterThan(latest[item % producers]);
                    latest[item % producers] = item;
                    if (polls || (item % 5 < 3 && cursor.remove())) {
                        taken.incrementAndGet(item);
                    }
                }
                Thread.onSpinWait();
            }
        });

        assertThat(IntStream.range(0, total).filter(item -> taken.get(item) != 1))
                .isEmpty();
        List.of(1, 2, 3).forEach(shared::add);
        assertThat(shared.size()).isEqualTo(3);
    }
}
