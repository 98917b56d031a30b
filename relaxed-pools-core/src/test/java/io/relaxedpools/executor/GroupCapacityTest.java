package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static io.relaxedpools.executor.GroupsTest.countsOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who is refused, blocked or grown for when room runs out. */
class GroupCapacityTest extends EachThreadKind {
    private static final GroupSpec MAIL = GroupSpec.of("mail");
    private static final GroupSpec BULK = GroupSpec.of("bulk");

    private final CountDownLatch release = new CountDownLatch(1);

    @AfterEach
    void releaseTheTasks() {
        release.countDown();
    }

    /** Submits tasks that hang until one is refused, and returns how many were accepted. */
    private int fill(Executor way) {
        int accepted = 0;
        try {
            for (; accepted < 100_000; accepted++) {
                way.execute(() -> pass(release));
            }
        } catch (RejectedExecutionException e) {
            // It is full.
        }
        return accepted;
    }

    @ParameterizedTest
    @CsvSource({"group, 1", "group, 5", "tenant, 1", "tenant, 5", "key, 1", "key, 5"})
    void theNoisyAreRefusedAndTheQuietAreNot(String level, int noisy) {
        RelaxedExecutor executor =
                build(builder(SALSA.withCapacity(500)).workers(2).fair());
        executor.pause();
        TaskGroup bulk = executor.group(BULK);
        List<TaskGroup> ways = new ArrayList<>();
        for (int i = 0; i <= noisy; i++) {
            ways.add(
                    level.equals("group")
                            ? executor.group(GroupSpec.of("group " + i))
                            : level.equals("tenant") ? bulk.forTenant("secret " + i) : bulk.forKey("secret " + i));
        }
        TaskGroup quiet = ways.remove(0);
        for (int i = 0; i < 500; i++) {
            ways.forEach(way -> fill(task -> {
                way.execute(task);
                throw new RejectedExecutionException("one in each round");
            }));
        }
        assertThat(executor.stats().size()).isBetween(340L, 490L);
        assertThatThrownBy(() -> ways.get(0).execute(() -> {}))
                .hasMessageContainingAll(level, "holds most")
                .hasMessageNotContaining("secret");
        assertThat(fill(quiet)).isGreaterThanOrEqualTo(5);
        assertThat(fill(executor.group(MAIL))).isPositive();
    }

    @Test
    void aKeyThatNeverPausesCostsOtherKeysNothing() throws Exception {
        RelaxedExecutor executor =
                build(builder(SALSA.withCapacity(500)).workers(8).fair());
        for (int i = 0; i < 90; i++) {
            var unused = fill(executor.forKey("noisy"));
            CountDownLatch ran = new CountDownLatch(2);
            executor.forKey(i).execute(ran::countDown);
            executor.forKey(i).execute(ran::countDown);
            pass(ran);
        }
        assertThat(executor.stats().size()).isGreaterThan(350);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 5})
    void aGroupsCapacityIsExactBeyondTheCallsThatRun(int capacity) {
        RelaxedExecutor executor = build(builder(SALSA).workers(8));
        TaskGroup mail = executor.group(MAIL.withConcurrency(2).withCapacity(capacity));
        assertThat(fill(mail)).isEqualTo(2 + capacity);
        assertThatThrownBy(() -> mail.execute(() -> {}))
                .hasMessageEndingWith("has group 'mail' at its capacity of " + capacity + " waiting tasks");
        assertThat(countsOf(mail).rejected()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHungGroupFillsNoMoreThanTheCapacityAndLeavesIdleWorkersToOthers(boolean capacityComesLater) throws Exception {
        RelaxedExecutor executor = build(
                builder(capacityComesLater ? SALSA : SALSA.withCapacity(20)).workers(4));
        TaskGroup hung = executor.group(BULK.withConcurrency(1));
        for (int i = 0; i < 6; i++) {
            hung.execute(() -> pass(release));
        }
        until(() -> countsOf(hung).running() == 1 && executor.stats().activeWorkers() == 1);
        executor.setCapacity(20);
        assertThat(fill(hung)).isEqualTo(15);
        assertThat(fill(executor.group(MAIL))).isEqualTo(3);
        release.countDown();
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(executor.stats().remainingCapacity()).isEqualTo(20);
    }

    @Test
    void aCallThatARateHoldsTakesNoWorkersPlaceAndItsSubmitterIsWokenInTime() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(0))
                .workers(1)
                .overload(Overload.BLOCK)
                .blockTimeout(PATIENCE.multipliedBy(2)));
        TaskGroup slow = executor.group(BULK.withRate(1, Duration.ofHours(1)));
        get(slow.submit(() -> null));
        Concurrently.Call<?> held =
                Concurrently.start(() -> slow.submit(() -> null)).parked();
        TaskGroup mail = executor.group(MAIL.withRate(50, Duration.ofSeconds(1)).withCapacity(0));
        Concurrently.run(3, any -> {
            for (int i = 0; i < 3; i++) {
                get(mail.submit(() -> null));
            }
        });
        assertThat(held.future()).isNotDone();
    }

    @Test
    void jobsBehindOneKeyDoNotKeepAnotherFromItsGroupsFreeSlots() {
        RelaxedExecutor executor = build(builder(SALSA.withCapacity(100)).workers(8));
        TaskGroup mail = executor.group(MAIL.withConcurrency(4));
        mail.forKey("noisy").execute(() -> pass(release));
        until(() -> countsOf(mail).running() == 1);
        assertThat(fill(mail.forKey("noisy"))).isEqualTo(100);
        assertThat(fill(mail)).isEqualTo(3);
    }

    @Test
    void oneGroupAloneGetsEveryWorkerThatThereMayBe() {
        RelaxedExecutor executor =
                build(builder(SALSA.withCapacity(0)).workers(2).maxWorkers(8).fair());
        TaskGroup bulk = executor.group(BULK);
        until(() -> fill(bulk) >= 0 && countsOf(bulk).running() == 8);
        assertThat(countsOf(bulk).waiting()).isZero();
    }

    @Test
    void aCrowdThatIsBlockedOnOneGroupHoldsUpNoSubmitterOfAnother() throws Exception {
        RelaxedExecutor executor =
                build(builder(SALSA).workers(2).overload(Overload.BLOCK).blockTimeout(PATIENCE));
        TaskGroup hung = executor.group(BULK.withConcurrency(1).withCapacity(0));
        TaskGroup mail = executor.group(MAIL.withConcurrency(1).withCapacity(0));
        hung.execute(() -> pass(release));
        List<Concurrently.Call<?>> crowd = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            crowd.add(Concurrently.start(() -> hung.submit(() -> null)));
        }
        crowd.forEach(Concurrently.Call::parked);
        Semaphore ran = new Semaphore(0);
        Concurrently.run(3, any -> {
            for (int i = 0; i < 200; i++) {
                mail.execute(ran::release);
            }
        });
        ran.acquire(600);
        release.countDown();
        for (Concurrently.Call<?> call : crowd) {
            call.result();
        }
        finish(executor);
        assertThat(executor.stats().completed()).isEqualTo(801);
    }
}
