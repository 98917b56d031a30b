package io.relaxedpools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.testing.QueueTestSuiteBuilder;
import com.google.common.collect.testing.TestStringQueueGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import junit.framework.TestResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SpscQueueTest {
    private static final long NEAR_INT_OVERFLOW = Integer.MAX_VALUE - 1L;

    @Test
    void passesGuavasQueueSuite() {
        TestResult result = new TestResult();
        QueueTestSuiteBuilder.using(new TestStringQueueGenerator() {
                    @Override
                    protected Queue<String> create(String[] items) {
                        Queue<String> queue = new SpscQueue<>(16, NEAR_INT_OVERFLOW);
                        Collections.addAll(queue, items);
                        return queue;
                    }
                })
                .named("SpscQueue")
                .withFeatures(
                        CollectionFeature.GENERAL_PURPOSE,
                        CollectionFeature.KNOWN_ORDER,
                        CollectionFeature.ALLOWS_NULL_QUERIES,
                        CollectionSize.ANY)
                .createTestSuite()
                .run(result);
        assertThat(Collections.list(result.errors())).isEmpty();
        assertThat(Collections.list(result.failures())).isEmpty();
        assertThat(result.runCount()).isGreaterThan(200);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 8, 13, 100})
    void behavesAsABoundedListPastPositionTwoToThe31(int capacity) {
        Queue<Integer> queue = new SpscQueue<>(capacity, NEAR_INT_OVERFLOW - 500);
        List<Integer> model = new ArrayList<>();
        Random random = new Random(capacity);
        for (int step = 0; step < 10_000; step++) {
            Integer value = random.nextInt(40);
            switch (random.nextInt(step % 2000 < 1000 ? 20 : 5)) {
                case 0 -> assertThat(queue.poll()).isEqualTo(model.isEmpty() ? null : model.remove(0));
                case 1 -> assertThat(queue.remove(value)).isEqualTo(model.remove(value));
                case 2 ->
                    assertThat(queue.removeIf(item -> item / 2 == value))
                            .isEqualTo(model.removeIf(item -> item / 2 == value));
                default -> assertThat(queue.offer(value)).isEqualTo(model.size() < capacity && model.add(value));
            }
            assertThat(new ArrayList<>(queue)).isEqualTo(model);
            assertThat(queue.size()).isEqualTo(model.size());
        }
    }

    @Test
    @Tag("thorough")
    void carriesMoreThanTwoToThe31Items() {
        Queue<Integer> queue = new SpscQueue<>(3);
        queue.add(127);
        long wrong = 0;
        for (long i = 0; i < (1L << 31) + 10; i++) {
            queue.add((int) i & 127);
            wrong += queue.remove() == ((int) (i - 1) & 127) ? 0 : 1;
        }
        assertThat(wrong).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -1, (1 << 30) + 1})
    void capacityOutOfRangeIsRefused(int capacity) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new SpscQueue<>(capacity))
                .withMessage("capacity must be from 1 to 1073741824, but is " + capacity);
    }

    @Test
    void iteratorRemovesItsItemAfterOtherRemovalsMovedIt() {
        Queue<String> queue = queueOf("a", "b", "c", "d", "e");
        Iterator<String> iterator = queue.iterator();
        iterator.next();
        queue.poll();
        iterator.remove();
        assertThat(iterator.next()).isEqualTo("b");
        queue.removeAll(List.of("c", "e"));
        iterator.remove();
        assertThat(queue).containsExactly("d");
    }

    @Test
    void iteratorLeavesALaterAdditionOfTheSameObject() {
        Queue<String> queue = queueOf("same", "same");
        Iterator<String> iterator = queue.iterator();
        iterator.next();
        queue.poll();
        iterator.remove();
        assertThat(queue).containsExactly("same");
    }

    @Test
    void filterThatThrowsOrPollsRemovesNothingElse() {
        Queue<String> queue = queueOf("1", "x", "3");
        assertThatExceptionOfType(NumberFormatException.class)
                .isThrownBy(() -> queue.removeIf(item -> Integer.parseInt(item) > 0));
        assertThatExceptionOfType(ConcurrentModificationException.class)
                .isThrownBy(() -> queue.removeIf(item -> queue.poll() != null));
        assertThat(queue).containsExactly("x", "3");
    }

    @Test
    void itemsThatLeftAreCollectable() {
        SpscQueue<Object> queue = new SpscQueue<>(3);
        List<WeakReference<Object>> items = IntStream.range(0, queue.capacity())
                .mapToObj(i -> new Object())
                .filter(queue::add)
                .map(WeakReference::new)
                .toList();
        queue.remove(items.get(1).get());
        queue.poll();
        queue.poll();
        await().atMost(Duration.ofMinutes(1)).until(() -> {
            System.gc();
            return items.stream().allMatch(item -> item.refersTo(null));
        });
        assertThat(queue).isEmpty();
    }

    @Test
    @SuppressWarnings("ThreadPriorityCheck") // yielding only spares a busy machine
    void itemsArriveInOrderWhileTheConsumerRemovesAndAThirdThreadIterates() {
        int count = 300_000;
        Queue<Integer> queue = new SpscQueue<>(1024, NEAR_INT_OVERFLOW - 1000);
        CompletableFuture<Void> producer = inThread(() -> {
            for (int item = 0; item < count; item++) {
                while (!queue.offer(item)) {
                    Thread.yield();
                }
            }
        });
        CompletableFuture<Void> observer = inThread(() -> {
            while (!producer.isDone()) {
                assertThat(queue.stream().toList()).isSorted().doesNotHaveDuplicates();
                Thread.yield();
            }
        });
        boolean[] removed = new boolean[count + 5];
        for (int expected = 0; expected < count; expected++) {
            if (expected % 7 == 0) {
                removed[expected + 5] = queue.remove(expected + 5);
            }
            while (!removed[expected] && queue.isEmpty()) {
                Thread.yield();
            }
            if (!removed[expected]) {
                assertThat(queue.poll()).isEqualTo(expected);
            }
        }
        observer.join();
        assertThat(queue).isEmpty();
    }

    private static CompletableFuture<Void> inThread(Runnable role) {
        return CompletableFuture.runAsync(role, task -> {
            Thread thread = new Thread(task);
            thread.setDaemon(true);
            thread.start();
        });
    }

    private static Queue<String> queueOf(String... items) {
        Queue<String> queue = new SpscQueue<>(items.length);
        Collections.addAll(queue, items);
        return queue;
    }
}
