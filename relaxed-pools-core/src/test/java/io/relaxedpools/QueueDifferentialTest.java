package io.relaxedpools;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.QueueCalls.Call;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Drives a pool and a {@link LinkedBlockingQueue} through the same seeded calls. Where the pool's order is relaxed, it
 * goes first and the JDK's queue is rearranged to make the same choices. Everything else must then be equal: results,
 * exceptions, the interrupt status, and which very objects remain.
 */
@ParameterizedClass
@MethodSource("io.relaxedpools.Variant#all")
@Timeout(120)
record QueueDifferentialTest(Variant variant) {
    private static final int CALLS = 600;

    private record Outcome(String result, Class<?> thrown, boolean interrupted, List<String> chosen) {}

    @ParameterizedTest
    @ValueSource(ints = {1, 7, Integer.MAX_VALUE})
    void answersEveryCallAsALinkedBlockingQueueDoes(int capacity) {
        long seed = 31L * variant.name().hashCode() + capacity;
        QueueCalls calls = new QueueCalls(seed);
        BlockingQueue<Object> pool = variant.pool(capacity);
        BlockingQueue<Object> jdk = new LinkedBlockingQueue<>(capacity);
        boolean ordered = QueueViewTest.keepsOneThreadsOrder(variant.spec());
        for (int step = 0; step < CALLS; step++) {
            Call call = calls.next(jdk.isEmpty(), jdk.remainingCapacity() == 0);
            String where = "seed " + seed + ", step " + step + ": " + call.name();
            List<Object> chosen = new ArrayList<>();
            Outcome ours = run(call, pool, chosen);
            if (!ordered) {
                moveToFront(jdk, chosen);
            }
            assertSame(where, ours, run(call, jdk, new ArrayList<>()));

            if (!ordered) {
                moveToFront(jdk, Arrays.asList(pool.toArray()));
            } else if (ours.thrown() == QueueCalls.Planned.class && !chosen.isEmpty()) {
                jdk.add(jdk.remove()); // as documented, the item that a target refused is now the newest
            }
            assertSame(where, texts(pool.toArray()), texts(jdk.toArray()));
            assertSame(where, List.of(pool.size(), pool.isEmpty()), List.of(jdk.size(), jdk.isEmpty()));
            assertSame(
                    where,
                    pool.remainingCapacity(),
                    capacity == Integer.MAX_VALUE ? capacity : jdk.remainingCapacity());
        }
    }

    @Test
    @SuppressWarnings("CollectionAddedToSelf")
    void printsItselfAsAnItemAsALinkedBlockingQueueDoes() {
        BlockingQueue<Object> pool = variant.pool();
        BlockingQueue<Object> jdk = new LinkedBlockingQueue<>();
        pool.add(pool);
        jdk.add(jdk);
        assertThat(pool.toString()).isEqualTo(jdk.toString());
    }

    /** Builds an assertion only on a difference, since there are so many. */
    private static void assertSame(String where, Object ours, Object jdks) {
        if (!ours.equals(jdks)) {
            assertThat(ours).as(where).isEqualTo(jdks);
        }
    }

    private static Outcome run(Call call, BlockingQueue<Object> queue, List<Object> chosen) {
        if (call.interrupted()) {
            Thread.currentThread().interrupt();
        }
        Object result = null;
        Class<?> thrown = null;
        try {
            result = call.action().apply(queue, chosen);
        } catch (InterruptedException | RuntimeException e) {
            thrown = e.getClass();
        }
        return new Outcome(String.valueOf(result), thrown, Thread.interrupted(), texts(chosen.toArray()));
    }

    /** Changes only the order: an item that the queue does not hold is left out. */
    private static void moveToFront(BlockingQueue<Object> queue, List<Object> front) {
        List<Object> rest = new ArrayList<>();
        queue.drainTo(rest);
        for (Object item : front) {
            for (int i = 0; i < rest.size(); i++) {
                if (rest.get(i) == item) {
                    queue.add(rest.remove(i));
                    break;
                }
            }
        }
        queue.addAll(rest);
    }

    private static List<String> texts(Object[] items) {
        return Arrays.stream(items).map(String::valueOf).toList();
    }
}
