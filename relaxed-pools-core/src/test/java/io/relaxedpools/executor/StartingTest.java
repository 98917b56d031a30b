package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A thread that fails, is slow to start or never runs its worker holds up no other. */
class StartingTest extends ExecutorFixture {

    /** The first thread does this in place of its body. */
    private ThreadFactory firstThread(Consumer<Runnable> instead) {
        AtomicBoolean first = new AtomicBoolean(true);
        return body -> newThread(first.getAndSet(false) ? () -> instead.accept(body) : body);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, true", "1, 0, false", "1, 1000, true", "8, 1000, true", "8, 1000, false"})
    void aThreadThatEndsBeforeItsWorkerIsReplacedWithoutAnotherSubmit(int workers, int capacity, boolean throwing)
            throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(capacity))
                .workers(workers)
                .overload(Overload.BLOCK)
                .threadFactory(firstThread(body -> {
                    if (throwing) {
                        throw new IllegalStateException("planned");
                    }
                })));
        assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
        for (int i = 0; i < 100; i++) {
            executor.execute(() -> {});
        }
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(101);
        assertThat(uncaught).hasSize(throwing ? 1 : 0);
        uncaught.clear();
    }

    @Test
    void aShutdownRunsTheTaskOfSuchAThread() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1).threadFactory(firstThread(body -> {})));
        Future<String> task = executor.submit(() -> "ran");
        finish(executor);
        assertThat(get(task)).isEqualTo("ran");
    }

    @Test
    void aWorkerThatWasGivenUpDoesNothingIfItsBodyRunsAfterAll() throws Exception {
        AtomicReference<Runnable> kept = new AtomicReference<>();
        RelaxedExecutor executor = build(builder(SALSA).workers(1).threadFactory(firstThread(kept::set)));
        occupy(executor, 1);
        Future<?> waiting = executor.submit(() -> {});
        start(Executors.callable(kept.get())).result();
        assertThat(waiting).isNotDone();
    }

    @Test
    void aThreadThatHangsBeforeItsWorkerKeepsNoTask() throws Exception {
        CountDownLatch release = new CountDownLatch(1);
        RelaxedExecutor executor = build(builder(SALSA).workers(2).threadFactory(firstThread(body -> {
            pass(release);
            body.run();
        })));
        for (int i = 0; i < 100; i++) {
            assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
        }
        release.countDown();
    }

    /** The timer never ticks, so no worker is started because another is late. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void threadsThatAreSlowToSetUpStartSideBySide(boolean afterAPause) {
        CountDownLatch allSettingUp = new CountDownLatch(8);
        RelaxedExecutor executor = build(builder(SALSA)
                .workers(16)
                .timerThreadFactory(body -> new Thread(() -> {}))
                .threadFactory(body -> newThread(() -> {
                    pass(allSettingUp);
                    body.run();
                })));
        if (afterAPause) {
            executor.pause();
        }
        for (int i = 0; i < 8; i++) {
            executor.execute(() -> {});
        }
        executor.resume();
        assertThat(threads).hasSize(8);
        threads.forEach(thread -> allSettingUp.countDown());
        until(() -> executor.stats().completed() == 8);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aSubmitterDoesNotWaitForAnothersCallOfTheFactory(int workers) throws Exception {
        CountDownLatch inFactory = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        RelaxedExecutor executor =
                build(builder(SALSA).workers(workers).maxWorkers(2).threadFactory(body -> {
                    if (inFactory.getCount() > 0) {
                        inFactory.countDown();
                        pass(release);
                    }
                    return newThread(body);
                }));
        var slow = start(() -> executor.submit(() -> {}));
        pass(inFactory);
        assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
        release.countDown();
        get(slow.result());
    }
}
