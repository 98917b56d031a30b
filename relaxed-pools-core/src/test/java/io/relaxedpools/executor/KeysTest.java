package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Keys together with the rest of the executor: failures, capacity, overload, pausing and memory. */
class KeysTest extends EachThreadKind {
    private final List<String> ran = new CopyOnWriteArrayList<>();

    private Runnable note(String name) {
        return () -> ran.add(name);
    }

    private RelaxedExecutor bounded(int capacity, int workers, Overload overload) {
        return build(builder(SALSA.withCapacity(capacity))
                .workers(workers)
                .overload(overload)
                .blockTimeout(Concurrently.PATIENCE));
    }

    private static CountDownLatch hold(Executor key) {
        CountDownLatch started = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        key.execute(() -> {
            started.countDown();
            pass(release);
        });
        pass(started);
        return release;
    }

    private static Call<Boolean> submitAside(Executor key, Runnable task) {
        return Concurrently.start(() -> {
            key.execute(task);
            return true;
        });
    }

    @Test
    void neitherAKeyNorATaskMayBeNull() {
        RelaxedExecutor executor = build(builder(SALSA));
        assertThatThrownBy(() -> executor.forKey(null)).hasMessage("key");
        assertThatThrownBy(() -> executor.forKey(1).execute(null)).hasMessage("task");
    }

    @Test
    void aFailureOrAnInterruptStopsNothingAndReachesNoLaterTask() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA));
        executor.pause();
        executor.forKey(1).execute(() -> {
            Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> ran.add(failure.getMessage()));
            Thread.currentThread().interrupt();
            throw new AssertionError("planned");
        });
        executor.forKey(1).execute(() -> ran.add("interrupted: " + Thread.interrupted()));
        finish(executor);
        assertThat(ran).containsExactly("planned", "interrupted: false");
        assertThat(executor.stats().failed()).isEqualTo(1);
    }

    @Test
    void exactlyTheCapacityWaitsBehindKeysWhileIdleWorkersStillTakeOtherTasks() throws Exception {
        for (int capacity : new int[] {0, 1, 20}) {
            RelaxedExecutor executor = bounded(capacity, 3, Overload.REJECT);
            CountDownLatch release = hold(executor.forKey("busy"));
            for (int i = 0; i < capacity; i++) {
                executor.forKey("busy").execute(() -> {});
            }
            assertThatThrownBy(() -> executor.forKey("busy").execute(() -> {})).hasMessageContaining("capacity");
            assertThat(executor.stats().size()).isEqualTo(capacity);
            CountDownLatch second = hold(executor.forKey("other"));
            CountDownLatch third = hold(executor);
            assertThatThrownBy(() -> executor.forKey("new").execute(() -> {})).hasMessageContaining("capacity");
            assertThat(executor.stats().remainingCapacity()).isZero();
            List.of(release, second, third).forEach(CountDownLatch::countDown);
            finish(executor);
            assertThat(executor.stats().completed()).isEqualTo(capacity + 3);
            assertThat(executor.stats().rejected()).isEqualTo(2);
        }
    }

    @Test
    void aCapacityThatIsImposedLaterCountsKeyedTasks() {
        RelaxedExecutor executor = build(builder(SALSA).workers(1));
        CountDownLatch release = hold(executor.forKey(1));
        for (int i = 0; i < 8; i++) {
            executor.forKey(1).execute(() -> {});
        }
        executor.setCapacity(10);
        assertThat(executor.stats().remainingCapacity()).isEqualTo(2);
        release.countDown();
        until(() -> executor.stats().completed() == 9 && executor.stats().remainingCapacity() == 10);
    }

    @Test
    void aCancelledTaskFreesItsPlaceAndTheRestGoOn() throws Exception {
        RelaxedExecutor executor = bounded(2, 2, Overload.REJECT);
        Executor key = executor.forKey(1);
        CountDownLatch release = hold(key);
        key.execute(note("first"));
        for (int i = 0; i < 1_000; i++) {
            RunnableFuture<Boolean> future = executor.newTaskFor(() -> ran.add("cancelled"));
            key.execute(future);
            future.cancel(false);
        }
        key.execute(note("last"));
        assertThat(executor.stats().size()).isEqualTo(2);
        release.countDown();
        finish(executor);
        assertThat(ran).containsExactly("first", "last");
    }

    @Test
    void underBlockAndCallerRunsASubmitterWaitsForItsKey() throws Exception {
        for (Overload overload : List.of(Overload.BLOCK, Overload.CALLER_RUNS)) {
            for (int capacity : new int[] {0, 1}) {
                ran.clear();
                RelaxedExecutor executor = bounded(capacity, 4, overload);
                Executor key = executor.forKey(1);
                CountDownLatch release = hold(key);
                for (int i = 0; i < capacity; i++) {
                    key.execute(note("queued"));
                }
                Call<Boolean> blocked = submitAside(key, note("blocked")).parked();
                assertThat(ran).isEmpty();
                release.countDown();
                blocked.result();
                finish(executor);
                assertThat(ran).hasSize(capacity + 1).endsWith("blocked");
            }
        }
    }

    @Test
    void theWaitEndsAtTheTimeoutAnInterruptOrAShutdown() {
        RelaxedExecutor brief = build(
                builder(SALSA.withCapacity(0)).overload(Overload.CALLER_RUNS).blockTimeout(Duration.ofMillis(5)));
        CountDownLatch first = hold(brief.forKey(1));
        assertThatThrownBy(() -> brief.forKey(1).execute(note("late"))).hasMessageContaining("after PT0.005S");
        first.countDown();

        RelaxedExecutor patient = bounded(0, 2, Overload.BLOCK);
        CountDownLatch second = hold(patient.forKey(1));
        Call<Boolean> interrupted = submitAside(patient.forKey(1), note("late")).parked();
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("interrupted");
        Call<Boolean> shutOut = submitAside(patient.forKey(1), note("late")).parked();
        patient.shutdown();
        assertThatThrownBy(shutOut::result).hasCauseInstanceOf(RejectedExecutionException.class);
        second.countDown();
        until(() -> brief.stats().completed() == 1 && patient.isTerminated());
        assertThat(ran).isEmpty();
    }

    @Test
    void aCallerRunsATaskOfAnIdleKeyAndAShutdownWaitsForThoseThatQueueBehindIt() throws Exception {
        RelaxedExecutor executor = bounded(1, 1, Overload.CALLER_RUNS);
        CountDownLatch worker = hold(executor);
        executor.execute(() -> {});
        CountDownLatch release = new CountDownLatch(1);
        Call<Boolean> caller = submitAside(executor.forKey(1), () -> {
            ran.add("on the caller");
            pass(release);
        });
        until(() -> !ran.isEmpty());
        worker.countDown();
        until(() -> executor.stats().completed() == 2 && executor.stats().activeWorkers() == 0);
        executor.forKey(1).execute(note("behind"));
        executor.shutdown();
        assertThat(executor.awaitTermination(50, TimeUnit.MILLISECONDS)).isFalse();
        assertThat(ran).containsExactly("on the caller");
        release.countDown();
        caller.result();
        finish(executor);
        assertThat(ran).containsExactly("on the caller", "behind");
    }

    @Test
    void aKeyedTaskOnItsCallerKeepsTheExecutorFromRestButMayCloseIt() throws Exception {
        RelaxedExecutor executor = bounded(0, 1, Overload.CALLER_RUNS);
        executor.pause();
        CountDownLatch release = new CountDownLatch(1);
        Call<Boolean> caller = submitAside(executor.forKey(1), () -> {
            ran.add("on the caller");
            pass(release);
            executor.close();
        });
        until(() -> !ran.isEmpty());
        assertThat(executor.awaitQuiescence(Duration.ZERO)).isFalse();
        release.countDown();
        caller.result();
        assertThat(executor.isTerminated()).isTrue();
    }

    @Test
    void aKeyWhoseOnlyTaskIsCancelledIsForgottenWithoutAWorker() throws Exception {
        RelaxedExecutor executor = bounded(10, 1, Overload.REJECT);
        executor.pause();
        WeakReference<Object> key = submitAndCancel(executor);
        assertThat(executor.stats().size()).isZero();
        Concurrently.untilCollected(List.of(key));
    }

    private static WeakReference<Object> submitAndCancel(RelaxedExecutor executor) {
        Object key = new Object();
        RunnableFuture<Integer> future = executor.newTaskFor(() -> 1);
        executor.forKey(key).execute(future);
        future.cancel(false);
        return new WeakReference<>(key);
    }

    @Test
    void aKeyedTaskThatIsRejectedForLackOfAWorkerDoesNotHoldUpTheEnd() throws Exception {
        RelaxedExecutor executor = build(RelaxedExecutor.builder(SALSA).threadFactory(body -> null));
        assertThatThrownBy(() -> executor.forKey(1).execute(note("lost"))).hasMessageContaining("could not start");
        finish(executor);
    }

    @Test
    void aPauseHoldsAKeysNextTaskAndAStopHandsBackTheRestAsSubmitted() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA));
        CountDownLatch release = hold(executor.forKey(1));
        List<Runnable> waiting = List.of(note("a"), note("b"), note("c"));
        waiting.forEach(executor.forKey(1)::execute);
        executor.pause();
        release.countDown();
        assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
        assertThat(executor.stats().size()).isEqualTo(3);
        assertThat(executor.shutdownNow()).containsExactlyElementsOf(waiting);
        assertThat(executor.stats().size()).isZero();
        assertThat(ran).isEmpty();
    }

    @Test
    void anIdleKeyIsCollectableEvenIfItsHashChanged() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA));
        Concurrently.untilCollected(List.of(useAndChangeKey(executor)));
    }

    private static WeakReference<Object> useAndChangeKey(RelaxedExecutor executor) {
        List<String> key = new ArrayList<>();
        executor.forKey(key).execute(() -> key.add("changed"));
        return new WeakReference<>(key);
    }
}
