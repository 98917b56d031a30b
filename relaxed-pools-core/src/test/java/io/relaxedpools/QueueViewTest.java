package io.relaxedpools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import com.google.common.collect.testing.QueueTestSuiteBuilder;
import com.google.common.collect.testing.TestStringQueueGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import junit.framework.TestResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Every algorithm is a complete {@code BlockingQueue}. */
@ParameterizedClass
@MethodSource("io.relaxedpools.Variant#all")
record QueueViewTest(Variant variant) {

    @Test
    void passesGuavasQueueSuite() {
        for (int capacity : new int[] {100, Integer.MAX_VALUE}) {
            var suite = QueueTestSuiteBuilder.using(new TestStringQueueGenerator() {
                        @Override
                        protected Queue<String> create(String[] elements) {
                            Queue<String> pool = variant.pool(capacity);
                            Collections.addAll(pool, elements);
                            return pool;
                        }
                    })
                    .named(variant.name())
                    .withFeatures(CollectionFeature.GENERAL_PURPOSE, CollectionSize.ANY);
            if (keepsOneThreadsOrder(variant.spec())) {
                suite.withFeatures(CollectionFeature.KNOWN_ORDER);
            }
            TestResult result = new TestResult();
            suite.createTestSuite().run(result);
            assertThat(Collections.list(result.errors())).isEmpty();
            assertThat(Collections.list(result.failures())).isEmpty();
            assertThat(result.runCount()).isGreaterThan(150);
        }
    }

    static boolean keepsOneThreadsOrder(PoolSpec spec) {
        return switch (spec.algorithm().name()) {
            case "SALSA" -> true;
            case "MS_QUEUE" -> spec.partitions() == 1;
            case "K_FIFO" -> spec.partitions() == 1 && spec.k() == 1 && !spec.isAdaptiveK();
            case "CAFE" -> spec.partitions() == 1 && spec.treeHeight() == 0;
            default -> false;
        };
    }

    @Test
    void servesAThreadPoolExecutorWithPurgeAndShutdownNow() throws Exception {
        ThreadPoolExecutor executor = new ThreadPoolExecutor(1, 1, 1, TimeUnit.SECONDS, variant.pool(10));
        CountDownLatch blocked = new CountDownLatch(1);
        assertThat(executor.submit(() -> "first").get()).isEqualTo("first");
        executor.execute(() -> {
            blocked.countDown();
            Concurrently.pass(new CountDownLatch(1));
        });
        Concurrently.pass(blocked);
        List<Future<?>> futures = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            futures.add(executor.submit(() -> {}));
        }
        futures.subList(2, 6).forEach(future -> future.cancel(false));
        executor.purge();
        assertThat(executor.getQueue().remainingCapacity()).isEqualTo(4);
        futures.removeIf(Future::isCancelled);
        assertThat(new ArrayList<Object>(executor.shutdownNow())).containsExactlyInAnyOrderElementsOf(futures);
        assertThat(executor.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }

    @Test
    void drainingIntoAFullTargetLosesNothing() {
        RelaxedPool<String> pool = variant.pool(3);
        Collections.addAll(pool, "a", "b", "c");
        Queue<String> target = new ArrayBlockingQueue<>(1);
        assertThatIllegalStateException().isThrownBy(() -> pool.drainTo(target));
        assertThat(pool.remainingCapacity()).isEqualTo(1);
        List<String> all = new ArrayList<>(target);
        assertThat(pool.drainTo(all, 1)).isEqualTo(1);
        assertThat(pool.drainTo(all)).isEqualTo(1);
        assertThat(all).containsExactlyInAnyOrder("a", "b", "c");
        assertThatIllegalArgumentException().isThrownBy(() -> pool.drainTo(pool));
        assertThatNullPointerException().isThrownBy(() -> pool.put(null));
    }

    @Test
    void anIteratorDoesNotRemoveAnotherAdditionOfAnItemThatWasPolled() {
        RelaxedPool<String> pool = variant.pool();
        pool.add("same");
        Iterator<String> walk = pool.iterator();
        assertThat(walk.next()).isEqualTo("same");
        assertThat(pool.poll()).isEqualTo("same");
        pool.add("same");
        walk.remove();
        assertThat(pool).containsExactly("same");
    }
}
