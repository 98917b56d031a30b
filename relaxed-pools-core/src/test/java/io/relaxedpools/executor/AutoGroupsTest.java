package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A controller for each group, on real threads. No outcome depends on a rate. */
class AutoGroupsTest extends EachThreadKind {
    private static final GroupSpec ONE = GroupSpec.of("one");
    private static final GroupSpec OTHER = GroupSpec.of("other");

    private final CountDownLatch release = new CountDownLatch(1);

    @AfterEach
    void endTheHang() {
        release.countDown();
    }

    private RelaxedExecutorBuilder auto() {
        return builder(SALSA).autoWorkers().fair();
    }

    private static Engine.Group viewOf(RelaxedExecutor executor, GroupSpec spec) {
        return engineOf(executor).group(spec.rules());
    }

    private void hang(TaskGroup group, int calls) {
        for (int i = 0; i < calls; i++) {
            group.execute(() -> pass(release));
        }
    }

    @Test
    void aGroupThatHangsDrawsNoCrowdAndHoldsUpNoOther() throws Exception {
        RelaxedExecutor executor = build(auto());
        int initial = executor.workers();
        get(executor.group(ONE).submit(() -> 1));
        hang(executor.group(ONE), 500);
        Engine.Group hung = viewOf(executor, ONE);
        until(() -> hung.sizingReason().contains("have stopped ending"));
        CountDownLatch together = new CountDownLatch(initial);
        for (int i = 0; i < initial; i++) {
            executor.group(OTHER).execute(() -> {
                together.countDown();
                pass(together);
            });
        }
        pass(together);
        assertThat(get(executor.submit(() -> 2))).isEqualTo(2);
        assertThat(hung.running()).isBetween(initial, initial + 3);
    }

    @Test
    void oneThatHasGrownAsFarAsItCanStillLeavesWorkers() throws Exception {
        RelaxedExecutor executor = build(auto().maxWorkers(10));
        hang(executor.group(ONE), 50);
        Engine.Group hung = viewOf(executor, ONE);
        until(() -> hung.sizingReason().startsWith("Held to 8, to leave workers for other groups."));
        until(() -> hung.running() == 8);
        assertThat(get(executor.group(OTHER).submit(() -> 1))).isEqualTo(1);
    }

    @Test
    void aLightGroupWithAHungCallStillFreesTheKeyThatAHeavyOneWaitsFor() throws Exception {
        RelaxedExecutor executor = build(auto().maxWorkers(16));
        TaskGroup light = executor.group(ONE);
        TaskGroup heavy = executor.group(OTHER.withWeight(1_000).withConcurrency(1));
        hang(heavy, 2);
        hang(light, 1);
        until(() -> viewOf(executor, ONE).running() == 1);
        // Calls behind a key make the controller look at the group.
        hang(light.forKey("hung"), 2);
        // Some twenty ticks, in which nothing is to change.
        Thread.sleep(100);
        light.forKey("shared").execute(() -> {});
        assertThat(get(executor.group(GroupSpec.of("third").withWeight(1_000))
                        .forKey("shared")
                        .submit(() -> 1)))
                .isEqualTo(1);
    }

    @Test
    void onFixedWorkersOnlyAGroupThatAsksHasAController() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(16));
        hang(executor.group(ONE.withAutoConcurrency()), 50);
        Engine.Group hung = viewOf(executor, ONE.withAutoConcurrency());
        until(() -> hung.running() >= 9);
        assertThat(get(executor.group(OTHER).submit(() -> 1))).isEqualTo(1);
        assertThat(hung.limit()).isLessThanOrEqualTo(14);
        assertThat(viewOf(executor, OTHER).sizingReason()).isNull();
        assertThat(executor.workers()).isEqualTo(16);
    }

    @Test
    void aConcurrencyOfTheUsersGetsItsWorkersAndNoMore() {
        RelaxedExecutor executor = build(auto());
        GroupSpec given = ONE.withConcurrency(40);
        hang(executor.group(given), 100);
        until(() -> viewOf(executor, given).running() == 40);
        assertThat(viewOf(executor, given).sizingReason()).isNull();
        assertThat(viewOf(executor, given).waiting()).isEqualTo(60);
    }

    @Test
    void callsThatWaitForTheirOwnGroupFinishAlsoByWayOfAnother() throws Exception {
        for (boolean direct : List.of(true, false)) {
            RelaxedExecutor executor = build(auto());
            TaskGroup group = executor.group(ONE);
            get(group.submit(() -> 1));
            get(executor.group(OTHER).submit(() -> 1));
            Callable<Integer> child = () -> get(group.submit(() -> 1));
            List<Future<Integer>> parents = new ArrayList<>();
            executor.pause();
            for (int i = 0; i < 40; i++) {
                parents.add(group.submit(
                        direct ? child : () -> get(executor.group(OTHER).submit(child))));
            }
            executor.resume();
            assertThat(parents).map(ExecutorFixture::get).containsOnly(1);
        }
    }

    @Test
    void soDoTheyUnderALowCeiling() throws Exception {
        TaskGroup group = build(auto().maxWorkers(2)).group(ONE);
        assertThat(get(group.submit(() -> get(group.submit(() -> 1))))).isEqualTo(1);
    }

    @Test
    void callsThatWaitForAGroupThatHangsDrawNoCrowdToEither() throws Exception {
        RelaxedExecutor executor = build(auto());
        int initial = executor.workers();
        get(executor.group(ONE).submit(() -> 1));
        get(executor.group(OTHER).submit(() -> 1));
        for (int i = 0; i < 200; i++) {
            var unused = executor.group(ONE)
                    .submit(() -> executor.group(OTHER)
                            .submit(() -> release.await(1, TimeUnit.MINUTES))
                            .get());
        }
        until(() -> viewOf(executor, ONE).limit() > initial);
        assertThat(viewOf(executor, ONE).limit()).isLessThanOrEqualTo(initial + 3);
        assertThat(viewOf(executor, OTHER).limit()).isLessThanOrEqualTo(initial + 3);
    }

    @Test
    void aSubmitterThatIsBlockedOrRefusedRaisesTheLimit() throws Exception {
        for (Overload overload : List.of(Overload.BLOCK, Overload.REJECT)) {
            RelaxedExecutor executor = build(auto().overload(overload).blockTimeout(Duration.ofMinutes(1)));
            GroupSpec handOff = ONE.withCapacity(0);
            int calls = executor.workers() + 1;
            start(() -> {
                        for (int i = 0; i < calls; i++) {
                            until(() -> tryHang(executor.group(handOff)));
                        }
                        return true;
                    })
                    .result();
            until(() -> viewOf(executor, handOff).running() == calls);
        }
    }

    private boolean tryHang(TaskGroup group) {
        try {
            hang(group, 1);
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }

    @Test
    void tasksFromBeforeTheFirstGroupDoNotTakeItsWorkers() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).autoWorkers());
        CountDownLatch before = occupy(executor, executor.workers());
        assertThat(get(executor.group(ONE).submit(() -> 1))).isEqualTo(1);
        before.countDown();
    }

    @Test
    void theControllersGoOnAfterAPauseAndEndWithAFixedSize() {
        RelaxedExecutor executor = build(auto());
        int initial = executor.workers();
        Engine.Group group = viewOf(executor, ONE);
        hang(executor.group(ONE), 30);
        until(() -> group.running() >= initial);
        executor.pause();
        int paused = group.running();
        executor.resume();
        until(() -> group.running() > paused);
        executor.resize(30, 30);
        until(() -> group.running() == 30);
        assertThat(group.sizingReason()).isNull();
    }

    @Test
    void idleGroupsHaveNoTimer() throws Exception {
        List<Thread> timers = new CopyOnWriteArrayList<>();
        RelaxedExecutor executor = build(auto().timerThreadFactory(body -> {
            Thread thread = newThread(body);
            timers.add(thread);
            return thread;
        }));
        for (int i = 0; i < 100; i++) {
            var unused = executor.group(GroupSpec.of("idle " + i));
        }
        assertThat(timers).isEmpty();
        hang(executor.group(ONE), executor.workers() + 1);
        until(() -> !timers.isEmpty());
        release.countDown();
        until(() -> timers.stream().noneMatch(Thread::isAlive));
    }
}
