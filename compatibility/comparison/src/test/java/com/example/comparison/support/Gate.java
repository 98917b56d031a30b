package com.example.comparison.support;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;

/** Holds the tasks that enter it until it is closed. */
public final class Gate implements AutoCloseable {
    private final Semaphore entered = new Semaphore(0);
    private final CountDownLatch released = new CountDownLatch(1);

    public void enter() {
        entered.release();
        // Longer than the test waits, so that no task makes room for another before the test has failed.
        assertThat(Await.call(() -> released.await(4L * Await.LIMIT_SECONDS, SECONDS)))
                .as("released")
                .isTrue();
    }

    /** Fails unless this many more tasks come to be inside at once. */
    public void awaitInside(int tasks) {
        boolean arrived = Await.call(() -> entered.tryAcquire(tasks, Await.LIMIT_SECONDS, SECONDS));
        assertThat(arrived)
                .as("%d tasks inside at once, not %d", tasks, entered.availablePermits())
                .isTrue();
    }

    /** Fails if another task enters. A slow machine can hide one, but cannot cause a failure. */
    public void assertNoMoreEnter() {
        assertThat(Await.call(() -> entered.tryAcquire(200, MILLISECONDS)))
                .as("one more task entered")
                .isFalse();
    }

    @Override
    public void close() {
        released.countDown();
    }
}
