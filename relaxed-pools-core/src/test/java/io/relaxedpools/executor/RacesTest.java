package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Tap;
import io.relaxedpools.Tap.Point;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One exact interleaving each. */
class RacesTest extends ExecutorFixture {
    private final Tap tap = new Tap();

    @AfterEach
    void theRaceTookPlace() {
        assertThat(tap.isSpent()).isTrue();
    }

    @Test
    void aTaskThatComesAsTheOnlyWorkerParksIsRun() {
        submitAt(Point.AFTER_EMPTY_POLL, builder(tap.spec()).allowCoreTimeout(false));
    }

    @ParameterizedTest
    @EnumSource(names = {"AFTER_EMPTY_POLL", "BEFORE_DETACH"})
    void aTaskThatComesAsTheOnlyWorkerRetiresIsRun(Point point) {
        submitAt(point, builder(tap.spec()).keepAlive(Duration.ZERO));
    }

    private void submitAt(Point point, RelaxedExecutorBuilder builder) {
        RelaxedExecutor executor = build(builder.workers(1));
        CountDownLatch ran = new CountDownLatch(1);
        tap.once(point, () -> executor.execute(ran::countDown));
        executor.execute(() -> {});
        pass(ran);
    }

    @Test
    void aTaskThatIsAddedAfterTerminationIsTakenBackAndRejected() {
        RelaxedExecutor executor = build(builder(tap.spec()));
        tap.once(Point.BEFORE_ADD, executor::shutdown);
        assertThatThrownBy(() -> executor.execute(() -> {})).hasMessageContaining("shut down");
        assertThat(executor.isTerminated()).isTrue();
        assertThat(executor.stats().size()).isZero();
    }

    @Test
    void aSubmitterThatIsStillInTheStoreWhenTheLastWorkerLeavesCompletesTheTermination() {
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1));
        CountDownLatch release = occupy(executor, 1);
        tap.once(Point.BEFORE_ADD, executor::shutdown);
        tap.once(Point.BEFORE_DETACH, tap::doubtEmptinessOnce);
        tap.once(Point.BEFORE_WALK, () -> {
            release.countDown();
            until(() -> threads.stream().noneMatch(Thread::isAlive));
        });
        assertThat(executor.submit(() -> {})).isDone();
        assertThat(executor.isTerminated()).isTrue();
    }

    @Test
    void aPauseHoldsAlsoAfterATaskThatCameAtCapacityZero() throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec().withCapacity(0)).workers(1));
        CountDownLatch release = occupy(executor, 1);
        executor.setCapacity(1);
        executor.pause();
        Future<?> waiting = executor.submit(() -> {});
        release.countDown();
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(waiting).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTaskThatFollowsAPauseWaitsEvenIfAWorkerWasAboutToPoll(boolean resume) throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1));
        List<Integer> ran = new CopyOnWriteArrayList<>();
        List<Runnable> tasks = List.of(() -> ran.add(1), () -> ran.add(2));
        executor.execute(() -> tap.once(Point.BEFORE_POLL, () -> {
            executor.pause();
            tasks.forEach(executor::execute);
        }));
        until(() -> executor.isPaused() && executor.awaitQuiescence(Duration.ZERO));
        assertThat(ran).isEmpty();
        assertThat(executor.stats().size()).isEqualTo(2);
        if (resume) {
            executor.resume();
            assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
            assertThat(ran).containsExactly(1, 2);
        } else {
            assertThat(executor.shutdownNow()).isEqualTo(tasks);
        }
    }

    @Test
    void aTaskThatIsTakenJustBeforeAStopStartsInterrupted() throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1));
        CountDownLatch release = occupy(executor, 1);
        Future<Boolean> interrupted = executor.submit(Thread::interrupted);
        tap.once(Point.AFTER_TAKE, executor::shutdownNow);
        release.countDown();
        assertThat(get(interrupted)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void aSubmitterNeitherWaitsForNorOverlooksAWorkerThatIsSlowToWake(int capacity) throws Exception {
        RelaxedExecutor executor =
                build(builder(tap.spec().withCapacity(capacity)).workers(1).allowCoreTimeout(false));
        Thread worker = get(executor.submit(Thread::currentThread));
        until(() -> worker.getState() == Thread.State.WAITING);
        CountDownLatch release = new CountDownLatch(1);
        tap.once(Point.BEFORE_POLL, () -> pass(release));
        for (int i = 0; i <= capacity; i++) {
            executor.execute(() -> {});
        }
        assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        assertThat(executor.stats().size()).isEqualTo(capacity);
        release.countDown();
        until(() -> executor.stats().completed() == capacity + 2);
    }

    @Test
    void aWorkerThatFailsWhileItSearchesKeepsNoOtherFromBeingWoken() throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1).allowCoreTimeout(false));
        Thread worker = get(executor.submit(Thread::currentThread));
        until(() -> worker.getState() == Thread.State.WAITING);
        tap.once(Point.BEFORE_POLL, () -> {
            throw new OutOfMemoryError("planned");
        });
        assertThat(get(executor.submit(Thread::currentThread))).isNotSameAs(worker);
        worker.join();
        assertThat(uncaught.remove()).hasMessage("planned");
    }

    @Test
    void tasksThatComeWhileABacklogIsCountedDoNotHideIt() {
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1));
        occupy(executor, 1);
        AtomicInteger accepted = new AtomicInteger();
        Runnable five = () -> {
            for (int i = 0; i < 5; i++) {
                executor.execute(() -> {});
                accepted.incrementAndGet();
            }
        };
        five.run();
        tap.once(Point.BEFORE_WALK, five);
        executor.setCapacity(15);
        long walks = tap.count(Point.BEFORE_WALK) + tap.count(Point.AFTER_SIZE);
        five.run();
        assertThat(accepted).hasValue(15);
        assertThatThrownBy(five::run).isInstanceOf(RejectedExecutionException.class);
        assertThat(tap.count(Point.BEFORE_WALK) + tap.count(Point.AFTER_SIZE))
                .as("no submit counts again")
                .isEqualTo(walks);
        assertThat(accepted).hasValue(15);
    }

    @Test
    void runningOutOfMemoryInTheLastLookBeforeParkingCostsNoWakeUp() throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec()).workers(1).allowCoreTimeout(false));
        get(executor.submit(() -> tap.once(Point.BEFORE_IS_EMPTY, () -> {
            throw new OutOfMemoryError("planned");
        })));
        until(() -> tap.isSpent() && threads.stream().allMatch(t -> !t.isAlive() || Concurrently.isParked(t)));
        assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
    }

    @Test
    void anAddThatFailsGivesItsPlaceBack() {
        RelaxedExecutor executor = build(builder(tap.spec().withCapacity(1)));
        tap.once(Point.BEFORE_ADD, () -> {
            throw new OutOfMemoryError("planned");
        });
        assertThatThrownBy(() -> executor.execute(() -> {})).hasMessage("planned");
        assertThat(executor.stats().remainingCapacity()).isEqualTo(1);
    }

    @Test
    void theMostNegativeTimeoutHasPassed() throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec()));
        assertThat(Concurrently.start(() -> executor.awaitTermination(Long.MIN_VALUE, TimeUnit.DAYS))
                        .result())
                .isFalse();
    }
}
