package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Our futures spin before they park, and must still answer as those of the JDK do. */
class FutureWaitTest extends ExecutorFixture {

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWaitTimesOutIsInterruptedAndRunsNoTask(boolean ours) throws Exception {
        ExecutorService executor = ours ? build(builder(SALSA).workers(1)) : Executors.newSingleThreadExecutor();
        CountDownLatch release = new CountDownLatch(1);
        Future<Boolean> blocked = executor.submit(() -> release.await(1, TimeUnit.MINUTES));
        Future<Thread> waiting = executor.submit(Thread::currentThread);
        try {
            for (long nanos : new long[] {Long.MIN_VALUE, 0, 1, 100_000}) {
                assertThatThrownBy(() -> waiting.get(nanos, TimeUnit.NANOSECONDS))
                        .isInstanceOf(TimeoutException.class);
            }
            assertThatThrownBy(() -> waiting.get(1, null)).isInstanceOf(NullPointerException.class);
            Thread.currentThread().interrupt();
            assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
        } finally {
            release.countDown();
            executor.shutdown();
        }
        assertThat(blocked.get()).isTrue();
        assertThat(waiting.get()).isNotSameAs(Thread.currentThread());
    }
}
