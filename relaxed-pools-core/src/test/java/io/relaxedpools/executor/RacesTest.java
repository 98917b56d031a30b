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
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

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
    void aPauseHoldsAlsoAfterATaskThatWasHandedOver() throws Exception {
        RelaxedExecutor executor = build(builder(tap.spec().withCapacity(0)).workers(1));
        CountDownLatch release = occupy(executor, 1);
        executor.setCapacity(1);
        executor.pause();
        Future<?> waiting = executor.submit(() -> {});
        release.countDown();
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(waiting).isNotDone();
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
        executor.setCapacity(15);
        tap.once(Point.AFTER_SIZE, five);
        five.run();
        assertThat(accepted).hasValue(15);
        assertThatThrownBy(five::run).isInstanceOf(RejectedExecutionException.class);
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
