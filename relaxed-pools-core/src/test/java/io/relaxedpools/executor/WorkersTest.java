package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

class WorkersTest extends ExecutorFixture {

    @Test
    void workersStartOnDemandExitAfterKeepAliveAndComeBack() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(8).keepAlive(Duration.ofMillis(5)));
        assertThat(threads).isEmpty();
        for (int round = 1; round <= 3; round++) {
            assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
            until(() -> threads.stream().noneMatch(Thread::isAlive));
            assertThat(executor.stats().liveWorkers()).isZero();
            assertThat(executor.stats().completed()).isEqualTo(round);
        }
    }

    @Test
    void noTaskIsStrandedByAWorkerThatIsRetiring() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1).keepAlive(Duration.ZERO));
        for (int i = 0; i < 1_000; i++) {
            assertThat(get(executor.submit(() -> true))).isTrue();
        }
    }

    @Test
    void workersInheritNothingFromTheSubmitter() throws Exception {
        RelaxedExecutor executor = build(RelaxedExecutor.builder(SALSA).threadNamePrefix("mail-"));
        InheritableThreadLocal<String> secret = new InheritableThreadLocal<>();
        WeakReference<ClassLoader> loader = start(() -> {
                    secret.set("submitter's");
                    Thread.currentThread().setContextClassLoader(new URLClassLoader(new URL[0]));
                    assertThat(get(executor.submit(secret::get))).isNull();
                    return new WeakReference<>(Thread.currentThread().getContextClassLoader());
                })
                .result();
        Thread worker = get(executor.submit(Thread::currentThread));
        assertThat(worker.getName()).matches("mail-\\d");
        assertThat(worker.isDaemon()).isFalse();
        assertThat(worker.getContextClassLoader())
                .isSameAs(Thread.currentThread().getContextClassLoader());
        Concurrently.untilCollected(List.of(loader));
    }

    @Test
    void aUsersThreadFactoryDoesNotSeeTheSubmittersClassLoader() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA));
        ClassLoader seen = start(() -> {
                    ClassLoader own = new URLClassLoader(new URL[0]);
                    Thread.currentThread().setContextClassLoader(own);
                    Thread worker = get(executor.submit(Thread::currentThread));
                    assertThat(Thread.currentThread().getContextClassLoader()).isSameAs(own);
                    return worker.getContextClassLoader();
                })
                .result();
        assertThat(seen).isSameAs(Thread.currentThread().getContextClassLoader());
    }

    @Test
    void growsPastBlockedWorkersWithAnUnboundedQueueAndShrinksAgain() {
        RelaxedExecutor executor = build(
                builder(SALSA).workers(2).maxWorkers(40).allowCoreTimeout(false).keepAlive(Duration.ofMillis(20)));
        CountDownLatch release = occupy(executor, 40);
        Future<?> beyondTheMaximum = executor.submit(() -> {});
        assertThat(executor.stats().liveWorkers()).isEqualTo(40);
        release.countDown();
        until(() -> beyondTheMaximum.isDone() && executor.stats().liveWorkers() == 2);
    }

    @Test
    void growsPastWorkersThatLookRunnable() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1).maxWorkers(2));
        AtomicBoolean relieved = new AtomicBoolean();
        Future<?> spinner = executor.submit(() -> {
            while (!relieved.get() && !Thread.interrupted()) {
                Thread.onSpinWait();
            }
        });
        executor.execute(() -> relieved.set(true));
        assertThat(get(spinner)).isNull();
    }

    @Test
    void resizingTakesEffectOnWaitingTasksAndOnBusyWorkers() {
        RelaxedExecutor executor = build(builder(SALSA).workers(1).allowCoreTimeout(false));
        CountDownLatch first = occupy(executor, 1);
        Future<?> waiting = executor.submit(() -> {});
        executor.resize(6, 6);
        until(waiting::isDone);
        CountDownLatch rest = occupy(executor, 4);
        executor.resize(2, 2);
        first.countDown();
        rest.countDown();
        until(() -> executor.stats().liveWorkers() == 2 && executor.stats().completed() == 6);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> executor.resize(3, 2))
                .withMessage("maxWorkers must be from 3 to 32767, but was 2");
        assertThat(List.of(executor.workers(), executor.maxWorkers())).containsExactly(2, 2);
    }

    @Test
    void aTaskIsRejectedWithTheCauseWhileNoWorkerCanStartAndThePoolRecovers() throws Exception {
        AtomicBoolean failing = new AtomicBoolean(true);
        RelaxedExecutor executor = build(builder(SALSA).threadFactory(body -> threadUnless(failing.get(), body)));
        assertThatThrownBy(() -> executor.execute(() -> {}))
                .isInstanceOf(RejectedExecutionException.class)
                .hasCauseInstanceOf(OutOfMemoryError.class);
        assertThat(executor.stats().size()).isZero();
        failing.set(false);
        assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
    }

    @Test
    void aTaskAcceptedDuringAnOutageGetsItsWorkerWithoutAnotherSubmit() throws Exception {
        AtomicInteger attempts = new AtomicInteger();
        RelaxedExecutor executor = build(builder(SALSA).workers(2).threadFactory(body -> {
            int attempt = attempts.incrementAndGet();
            return threadUnless(attempt >= 2 && attempt <= 4, body);
        }));
        CountDownLatch release = occupy(executor, 1);
        assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
        assertThat(attempts).hasValue(5);
        release.countDown();
    }

    private Thread threadUnless(boolean fail, Runnable body) {
        if (fail) {
            throw new OutOfMemoryError("unable to create native thread");
        }
        return newThread(body);
    }

    @Test
    void aStuckTaskIsLoggedWithItsStackAndCountedOnce() {
        List<LogRecord> records = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger(RelaxedExecutor.class.getName());
        logger.setFilter(entry -> !records.add(entry));
        try {
            RelaxedExecutor executor = build(builder(SALSA).workers(2).stuckAfter(Duration.ofMillis(200)));
            CountDownLatch first = occupy(executor, 1);
            until(() -> executor.stats().stuck() == 1);
            // By the time that a later task is reported, the first has had several chances to be reported again.
            CountDownLatch second = occupy(executor, 1);
            until(() -> executor.stats().stuckNow() == 2);
            first.countDown();
            second.countDown();
            until(() -> executor.stats().stuckNow() == 0 && executor.stats().stuck() == 2);
            assertThat(records).hasSize(2);
            assertThat(records.get(0).getThrown().getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("pass"));
        } finally {
            logger.setFilter(null);
        }
    }

    @Test
    void nonsenseIsRefusedWithTheAllowedRange() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder(SALSA).workers(0))
                .withMessage("workers must be from 1 to 32767, but was 0");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder(SALSA).keepAlive(Duration.ofSeconds(-1)))
                .withMessage("keepAlive must be zero or more, but was PT-1S");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder(SALSA).workers(4).maxWorkers(3).build())
                .withMessage("maxWorkers must be from 4 to 32767, but was 3");
        assertThat(build(builder(SALSA).maxWorkers(3)).workers()).isEqualTo(3);
    }
}
