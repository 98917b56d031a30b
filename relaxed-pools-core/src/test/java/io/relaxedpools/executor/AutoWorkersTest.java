package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** The controller on real threads. Its decisions are tested in simulation; here no outcome depends on a rate. */
class AutoWorkersTest extends EachThreadKind {
    private final List<Thread> timers = new CopyOnWriteArrayList<>();

    private RelaxedExecutorBuilder auto(PoolSpec spec) {
        return builder(spec).autoWorkers();
    }

    @Test
    void theCeilingIs256UnlessSetAndTheLastOfWorkersAndAutoCounts() {
        assertThat(build(auto(SALSA)).maxWorkers()).isEqualTo(256);
        assertThat(build(auto(SALSA).maxWorkers(3)).workers()).isEqualTo(3);
        assertThat(build(auto(SALSA).workers(5)).maxWorkers()).isEqualTo(5);
        assertThat(build(auto(SALSA).workers(300).autoWorkers()).maxWorkers()).isEqualTo(256);
    }

    @Test
    void tasksThatWaitForTheirChildrenFinish() throws Exception {
        RelaxedExecutor executor = build(auto(PoolSpec.of(Algorithm.MS_QUEUE)));
        List<Future<Integer>> parents = new ArrayList<>();
        get(executor.submit(() -> 0));
        executor.pause();
        for (int i = 0; i < 100; i++) {
            parents.add(executor.submit(() -> get(executor.submit(() -> 1))));
        }
        executor.resume();
        assertThat(parents).map(ExecutorFixture::get).containsOnly(1);
    }

    @Test
    void fromAColdStartItGrowsToTheCeilingAlsoWhileItDrains() {
        RelaxedExecutor executor = build(auto(SALSA).maxWorkers(12));
        CountDownLatch release = new CountDownLatch(1);
        for (int i = 0; i < 62; i++) {
            executor.execute(() -> pass(release));
        }
        executor.shutdown();
        until(() -> executor.stats().size() == 50);
        assertThat(executor.workers()).isEqualTo(12);
        assertThat(executor.stats().liveWorkers()).isEqualTo(12);
        until(() -> engineOf(executor).sizingReason().contains("to 12, as tasks wait and none has ended"));
        release.countDown();
        until(executor::isTerminated);
    }

    @Test
    void onceTasksHaveEndedAHangDrawsNoCrowd() throws Exception {
        RelaxedExecutor executor = build(auto(SALSA));
        int initial = executor.workers();
        get(executor.submit(() -> 0));
        CountDownLatch release = new CountDownLatch(1);
        for (int i = 0; i < 500; i++) {
            executor.execute(() -> pass(release));
        }
        until(() -> executor.workers() > initial);
        assertThat(engineOf(executor).sizingReason()).contains("have stopped ending");
        assertThat(executor.workers()).isLessThanOrEqualTo(initial + 3);
        int before = executor.workers();
        engineOf(executor).resizeAutomatically(100);
        until(() -> executor.workers() > before);
        until(() -> !engineOf(executor).sizingReason().startsWith("Started"));
        assertThat(engineOf(executor).sizingReason()).contains("have stopped ending");
        release.countDown();
    }

    @Test
    void norDoesOneAfterTasksHaveSubmittedOthersThatAreDone() throws Exception {
        RelaxedExecutor executor = build(auto(SALSA));
        int initial = executor.workers();
        CountDownLatch submitted = new CountDownLatch(initial);
        CountDownLatch release = new CountDownLatch(1);
        get(executor.submit(() -> 0));
        for (int i = 0; i < initial; i++) {
            executor.execute(() -> {
                executor.submit(() -> 1).cancel(false);
                submitted.countDown();
                pass(release);
            });
        }
        pass(submitted);
        for (int i = 0; i < 500; i++) {
            executor.execute(() -> pass(release));
        }
        until(() -> executor.workers() > initial);
        assertThat(executor.workers()).isLessThanOrEqualTo(initial + 3);
        release.countDown();
    }

    @Test
    void whileAllTasksFailItTriesFewerWorkers() {
        RelaxedExecutor executor = build(auto(SALSA));
        until(() -> {
            while (executor.stats().size() < 100) {
                var unused = executor.submit(() -> {
                    Thread.sleep(2);
                    throw new IllegalStateException("down");
                });
            }
            return engineOf(executor).sizingReason().contains("and do with fewer workers too");
        });
    }

    @Test
    void aSubmitterThatIsBlockedOrRefusedIsDemandToo() {
        for (Overload overload : List.of(Overload.BLOCK, Overload.REJECT)) {
            RelaxedExecutor executor =
                    build(auto(SALSA.withCapacity(0)).overload(overload).blockTimeout(Duration.ofMinutes(1)));
            CountDownLatch release = new CountDownLatch(1);
            for (int i = executor.workers() + 2; i > 0; i--) {
                until(() -> offer(executor, () -> pass(release)));
            }
            assertThat(executor.stats().completed()).isZero();
            release.countDown();
        }
    }

    @Test
    void aFailureOnACallerIsNotHeldAgainstTheWorkers() throws Exception {
        RelaxedExecutor executor =
                build(auto(SALSA.withCapacity(0)).maxWorkers(1).overload(Overload.CALLER_RUNS));
        CountDownLatch release = occupy(executor, 1);
        assertThat(executor.submit(() -> List.of().get(0))).isDone();
        release.countDown();
        assertThat(executor.stats().failed()).isEqualTo(1);
        assertThat(poolOf(executor).outcomes().failedOnWorkers()).isZero();
    }

    @Test
    void theTimerEndsOnceNoTaskWaits() {
        RelaxedExecutor executor = build(auto(SALSA).timerThreadFactory(this::newTimer));
        CountDownLatch release = occupy(executor, executor.workers() + 1);
        assertThat(timers).isNotEmpty();
        until(() -> timers.stream().noneMatch(Thread::isAlive));
        release.countDown();
    }

    private Thread newTimer(Runnable body) {
        Thread thread = newThread(body);
        timers.add(thread);
        return thread;
    }

    @Test
    void itCanBeSwitchedOffAndOnUnderABacklog() throws Exception {
        RelaxedExecutor executor = build(auto(SALSA));
        Engine engine = engineOf(executor);
        executor.resize(1, 1);
        assertThat(engine.sizingReason()).isNull();
        CountDownLatch release = occupy(executor, 1);
        CountDownLatch together = new CountDownLatch(9);
        for (int i = 0; i < 9; i++) {
            executor.execute(() -> {
                together.countDown();
                pass(release);
            });
        }
        assertThat(executor.stats().size()).isEqualTo(9);
        engine.resizeAutomatically(40);
        pass(together);
        engine.resizeAutomatically(5);
        assertThat(executor.workers()).isEqualTo(5);
        release.countDown();
        until(() -> executor.stats().liveWorkers() <= 5);
    }
}
