package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.executor.ExecutorStats;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.core.task.TaskRejectedException;

class OverloadTest {

    @Test
    void growsBehindBlockedWorkersWithAnUnboundedQueueAndShrinksAgain() {
        APP.withPropertyValues("relaxed.pool.workers=1", "relaxed.pool.max-workers=6", "relaxed.pool.keep-alive=20ms")
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        for (int i = 0; i < 6; i++) {
                            context.getBean(Apps.Jobs.class).run(gate);
                        }
                        gate.awaitArrivals(6);
                    }
                    ExecutorStats stats = executor(context).getRelaxedExecutor().stats();
                    await().until(() -> stats.liveWorkers() == 0);
                    assertThat(stats.completed()).isEqualTo(6);
                });
    }

    @Test
    void cancelledFuturesOfBothKindsFreeTheirPlaces() {
        Apps.metered()
                .withPropertyValues("relaxed.pool.workers=1", "relaxed.pool.capacity=2")
                .run(context -> {
                    Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                    try (Apps.Gate gate = new Apps.Gate()) {
                        jobs.run(gate);
                        gate.awaitArrivals(1);
                        for (Future<String> waiting : List.of(jobs.call(() -> ""), jobs.callPlain(() -> ""))) {
                            waiting.cancel(true);
                            jobs.run(() -> {});
                        }
                        assertThatThrownBy(() -> jobs.run(() -> {})).isInstanceOf(TaskRejectedException.class);
                    }
                });
    }

    @Test
    void rejectThrowsSpringsException() {
        atCapacity(
                "reject",
                "1h",
                (jobs, gate) -> assertThatThrownBy(() -> jobs.run(() -> {}))
                        .isInstanceOf(TaskRejectedException.class)
                        .hasMessageContaining("capacity of 1"));
    }

    @Test
    void callerRunsCompletesTheFutureInTheCaller() {
        atCapacity(
                "caller-runs",
                "1h",
                (jobs, gate) -> assertThat(jobs.call(Apps::threadName)).isCompletedWithValue(Apps.threadName()));
    }

    @Test
    void blockRejectsAfterItsTimeout() {
        atCapacity(
                "block",
                "10ms",
                (jobs, gate) -> assertThatThrownBy(() -> jobs.run(() -> {}))
                        .isInstanceOf(TaskRejectedException.class)
                        .hasMessageContaining("after PT0.01S"));
    }

    @Test
    void blockWaitsForRoom() {
        atCapacity("block", "1h", (jobs, gate) -> {
            CountDownLatch ran = new CountDownLatch(1);
            Thread submitter = new Thread(() -> jobs.run(ran::countDown));
            submitter.start();
            await().until(() -> submitter.getState() == Thread.State.TIMED_WAITING);
            gate.open();
            await().until(() -> ran.getCount() == 0);
        });
    }

    @Test
    void healthReportsBacklogAndStuckTasksAndIsDownOnlyIfNothingCanRun() {
        Apps.metered()
                .withPropertyValues(
                        "relaxed.executors.mail.workers=1",
                        "relaxed.executors.mail.capacity=1",
                        "relaxed.pool.workers=1",
                        "relaxed.pool.stuck-after=20ms")
                .run(context -> {
                    HealthIndicator indicator = context.getBean(HealthIndicator.class);
                    Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                    assertThat(details(indicator, "mail")).contains("saturated=false", "full=false");
                    try (CoreLog log = new CoreLog();
                            Apps.Gate gate = new Apps.Gate()) {
                        jobs.mail(gate);
                        jobs.run(gate);
                        gate.awaitArrivals(2);
                        jobs.mail(gate);
                        await().until(() -> MetersTest.value(context, "relaxed.pool.stuck") == 1);
                        assertThat(details(indicator, "mail")).contains("saturated=true", "full=true", "stuck=0");
                        assertThat(details(indicator, "applicationTaskExecutor"))
                                .contains("stuck=1");
                        assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
                        jobs.run(() -> {});
                        assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
                        assertThat(log.text()).containsOnlyOnce("is stuck");
                    }
                    await().until(() -> indicator.health().getStatus().equals(Status.UP));
                });
    }

    @Test
    void healthCanBeSwitchedOff() {
        APP.withPropertyValues("management.health.relaxedpools.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(HealthIndicator.class));
    }

    private static String details(HealthIndicator indicator, String pool) {
        return String.valueOf(indicator.health().getDetails().get(pool));
    }

    private static void atCapacity(String overload, String blockTimeout, Check check) {
        APP.withPropertyValues(
                        "relaxed.pool.workers=1",
                        "relaxed.pool.capacity=1",
                        "relaxed.pool.overload=" + overload,
                        "relaxed.pool.block-timeout=" + blockTimeout)
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                        jobs.run(gate);
                        gate.awaitArrivals(1);
                        jobs.run(gate);
                        check.run(jobs, gate);
                    }
                });
    }

    private interface Check {
        void run(Apps.Jobs jobs, Apps.Gate gate) throws Exception;
    }
}
