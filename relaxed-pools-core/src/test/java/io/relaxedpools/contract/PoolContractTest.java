package io.relaxedpools.contract;

import static io.relaxedpools.Concurrently.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.Footprint;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.Variant;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The guarantees, numbered as in the manual, for every algorithm as a queue. */
@ParameterizedClass
@MethodSource("io.relaxedpools.Variant#all")
record PoolContractTest(Variant variant) {

    @Test
    void g1_everyItemComesOutOnceWhetherPolledOrRemoved() throws Exception {
        int each = 20_000;
        RelaxedPool<Integer> pool = variant.pool();
        AtomicIntegerArray times = new AtomicIntegerArray(3 * each);
        AtomicInteger left = new AtomicInteger(times.length());
        Concurrently.run(7, thread -> {
            for (int i = 0; thread < 3 && i < each; i++) {
                pool.add(thread * each + i);
            }
            while (thread >= 3 && left.get() > 0) {
                Integer item = thread == 3 ? removeSecond(pool) : pool.poll(1, TimeUnit.MILLISECONDS);
                if (item != null) {
                    times.incrementAndGet(item);
                    left.decrementAndGet();
                }
            }
        });
        assertThat(IntStream.range(0, times.length()).filter(i -> times.get(i) != 1))
                .isEmpty();
        assertThat(pool.poll()).isNull();
        assertThat(pool.size()).isZero();
    }

    private static Integer removeSecond(RelaxedPool<Integer> pool) {
        Integer item = pool.stream().skip(1).findFirst().orElse(null);
        return item != null && pool.remove(item) ? item : null;
    }

    @Test
    void g1_oneObjectAddedManyTimesComesOutAsOften() throws Exception {
        RelaxedPool<String> pool = variant.pool(64);
        Concurrently.run(6, thread -> {
            for (int i = 0; i < 5_000; i++) {
                if (thread % 2 == 0) {
                    pool.put("same");
                } else {
                    assertThat(pool.take()).isEqualTo("same");
                }
            }
        });
        assertThat(pool.poll()).isNull();
        assertThat(pool.remainingCapacity()).isEqualTo(64);
    }

    @Test
    void g2_aThreadThatHasAddedMoreThanItTookNeverSeesEmpty() throws Exception {
        RelaxedPool<Integer> pool = variant.pool();
        Concurrently.run(4, thread -> {
            for (int i = 0; i < 20_000; i++) {
                pool.add(i);
                assertThat(pool.isEmpty()).isFalse();
                assertThat(pool.poll()).isNotNull();
            }
        });
        assertThat(pool.isEmpty()).isTrue();
    }

    @Test
    void g3_threadsThatComeAndGoStrandNothingAndLeaveNothing() throws Exception {
        RelaxedPool<Integer> pool = variant.pool();
        List<WeakReference<Thread>> threads = new ArrayList<>();
        List<Integer> taken = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            int first = 2 * i;
            taken.add(onOwnThread(pool, first, threads));
        }
        pool.drainTo(taken);
        assertThat(taken).hasSize(600).doesNotHaveDuplicates();
        assertThat(Footprint.of(pool)).isLessThan(Footprint.IDLE);
        Concurrently.untilCollected(threads);
        assertThat(pool.isEmpty()).isTrue();
    }

    private static Integer onOwnThread(RelaxedPool<Integer> pool, int first, List<WeakReference<Thread>> threads)
            throws Exception {
        Call<Integer> call = start(() -> {
            pool.add(first);
            pool.add(first + 1);
            return pool.poll();
        });
        threads.add(new WeakReference<>(call.thread()));
        return call.result();
    }

    @Test
    void g4_aBurstWakesAsManyConsumersAsItHasItems() throws Exception {
        RelaxedPool<Integer> pool = variant.pool();
        List<Call<Integer>> consumers = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            consumers.add(start(pool::take).parked());
        }
        IntStream.range(0, 8).forEach(pool::add);
        List<Integer> taken = new ArrayList<>();
        for (Call<Integer> consumer : consumers) {
            taken.add(consumer.result());
        }
        assertThat(taken).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7);
    }

    @Test
    void g5_aBusyProducerDelaysAnotherByABoundedNumberOfItems() throws Exception {
        RelaxedPool<String> pool = variant.pool();
        for (int i = 0; i < 2_000; i++) {
            pool.add("busy");
            pool.add("busy");
            pool.poll();
        }
        start(() -> pool.add("quiet")).result();
        int overtakers = 0;
        while (overtakers < 100_000 && pool.add("busy") && pool.remove().equals("busy")) {
            overtakers++;
        }
        assertThat(overtakers).isLessThan(2_000 + (2 << variant.spec().treeHeight()) + 1_024);
    }

    @Test
    void g6_exactlyCapacityOffersSucceedWhicheverThreadsMakeThem() throws Exception {
        for (int capacity : new int[] {1, 7, 1_500}) {
            RelaxedPool<Integer> pool = variant.pool(capacity);
            for (int round = 0; round < 3; round++) {
                AtomicInteger accepted = new AtomicInteger();
                Concurrently.run(4, thread -> {
                    while (pool.offer(thread)) {
                        accepted.incrementAndGet();
                    }
                });
                assertThat(accepted).hasValue(capacity);
                assertThat(pool.size()).isEqualTo(capacity);
                assertThat(pool.remainingCapacity()).isZero();
                assertThat(pool.remove(pool.peek())).isTrue();
                assertThat(pool.drainTo(new ArrayList<>())).isEqualTo(capacity - 1);
            }
        }
    }

    @Test
    void g6_capacityZeroIsAHandOff() throws Exception {
        RelaxedPool<String> pool = variant.pool(0);
        assertThat(pool.offer("unwanted")).isFalse();
        Call<String> consumer = start(pool::take).parked();
        assertThat(pool.offer("wanted")).isTrue();
        assertThat(consumer.result()).isEqualTo("wanted");
        assertThat(pool.stats().size()).isZero();
    }

    @Test
    void g7_waitersParkWithoutATimerAndAnswerToInterrupts() throws Exception {
        RelaxedPool<String> pool = variant.pool(1);
        Call<String> consumer = start(pool::take).parked();
        assertThat(consumer.thread().getState()).isEqualTo(Thread.State.WAITING);
        consumer.thread().interrupt();
        assertThatThrownBy(consumer::result).hasCauseInstanceOf(InterruptedException.class);

        pool.put("first");
        Call<Boolean> producer = start(() -> {
                    pool.put("second");
                    return true;
                })
                .parked();
        assertThat(producer.thread().getState()).isEqualTo(Thread.State.WAITING);
        assertThat(pool.offer("late", 1, TimeUnit.MILLISECONDS)).isFalse();
        assertThat(pool.remove("first")).isTrue();
        assertThat(producer.result()).isTrue();
        assertThat(pool).containsExactly("second");
    }

    @Test
    void g7_noWakeUpIsLostWhenEveryItemNeedsOne() throws Exception {
        RelaxedPool<Integer> there = variant.pool(1);
        RelaxedPool<Integer> back = variant.pool();
        Concurrently.run(2, thread -> {
            for (int i = 0; i < 2_000; i++) {
                if (thread == 0) {
                    there.put(i);
                    assertThat(back.take()).isEqualTo(i);
                } else {
                    back.put(there.take());
                }
            }
        });
    }

    @Test
    void g8_takenItemsAreCollectableAndADrainedBacklogGivesItsMemoryBack() throws Exception {
        RelaxedPool<Object> pool = variant.pool();
        for (int i = 0; i < 200_000; i++) {
            pool.add("filler");
        }
        assertThat(Footprint.of(pool)).isGreaterThan(800_000);
        while (pool.poll() != null) {
            // Draining.
        }
        assertThat(Footprint.of(pool)).isLessThan(Footprint.IDLE);

        for (int i = 0; i < 3; i++) {
            pool.add(new Object());
        }
        WeakReference<Object> polled = new WeakReference<>(pool.poll());
        WeakReference<Object> removed = new WeakReference<>(pool.peek());
        assertThat(pool.remove(removed.get())).isTrue();
        Concurrently.untilCollected(List.of(polled, removed));
        assertThat(pool).hasSize(1);
    }
}
