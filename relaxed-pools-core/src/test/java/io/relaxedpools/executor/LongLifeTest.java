package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.internal.store.PaddedCount;
import io.relaxedpools.internal.store.PaddedLong;
import java.lang.reflect.Field;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Winds the executor's counters forward to just short of where an int would wrap. */
class LongLifeTest extends ExecutorFixture {

    @ParameterizedTest
    @ValueSource(longs = {(1L << 31) - 5, (1L << 32) - 5})
    void capacityAndCountsStayExact(long age) throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(3)).workers(1));
        get(executor.submit(() -> {}));
        assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
        counter(executor, "pool", "backlog", "places", "capacity", "reserved").addAndGet(age);
        counter(executor, "pool", "backlog", "places", "capacity", "freed").addAndGet(age);
        counter(executor, "pool", "states", "activity").addAndGet(age << Integer.SIZE);
        Field count = PaddedCount.class.getDeclaredField("count");
        count.setAccessible(true);
        count.set(follow(executor.stats().workers().get(0), "worker", "completed"), age + 1);
        for (int round = 1; round <= 10; round++) {
            CountDownLatch release = occupy(executor, 1);
            for (int i = 0; i < 3; i++) {
                executor.execute(() -> {});
            }
            assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
            assertThat(executor.stats().activeWorkers()).isEqualTo(1);
            release.countDown();
            assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
            assertThat(executor.stats().completed()).isEqualTo(age + 1 + 4L * round);
        }
    }

    private static PaddedLong counter(Object root, String... path) throws ReflectiveOperationException {
        return (PaddedLong) follow(root, path);
    }

    private static Object follow(Object root, String... path) throws ReflectiveOperationException {
        Object current = root;
        for (String name : path) {
            Field field = current.getClass().getDeclaredField(name);
            field.setAccessible(true);
            current = field.get(current);
        }
        return current;
    }
}
