package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.PLAIN;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.security.concurrent.DelegatingSecurityContextRunnable;

/** What an executor offers on platform threads, it offers on virtual ones. */
@EnabledForJreRange(min = JRE.JAVA_21)
@ExtendWith(OutputCaptureExtension.class)
class VirtualThreadsTest {
    private static final String SWITCH = "spring.threads.virtual.enabled=true";
    private static final ApplicationContextRunner VIRTUAL = Apps.metered().withPropertyValues(SWITCH);
    private static final InheritableThreadLocal<String> USER = new InheritableThreadLocal<>();

    @Test
    void eachTaskInheritsFromItsOwnSubmitterAsOnBoot() {
        for (ApplicationContextRunner app :
                List.of(PLAIN.withPropertyValues(SWITCH), VIRTUAL.withPropertyValues("relaxed.pool.workers=1"))) {
            app.run(context -> {
                Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                List<Future<String>> seen = new ArrayList<>();
                try (Apps.Gate gate = new Apps.Gate()) {
                    USER.set("alice");
                    jobs.run(gate);
                    seen.add(jobs.call(USER::get));
                    USER.set("bob");
                    seen.add(jobs.call(USER::get));
                    USER.remove();
                    seen.add(jobs.call(USER::get));
                }
                assertThat(seen).map(Apps::get).containsExactly("alice", "bob", null);
            });
        }
    }

    @Test
    void metersFollowTheLimitAndTheCapacity() {
        VIRTUAL.withPropertyValues("relaxed.pool.workers=2", "relaxed.pool.capacity=3")
                .run(context -> {
                    RelaxedTaskExecutor executor = executor(context);
                    try (Apps.Gate gate = new Apps.Gate()) {
                        for (int i = 0; i < 5; i++) {
                            executor.execute(gate);
                        }
                        gate.awaitArrivals(2);
                        assertThatThrownBy(() -> executor.execute(gate)).isInstanceOf(TaskRejectedException.class);
                        assertThat(value(context, "executor.active")).isEqualTo(2);
                        assertThat(value(context, "executor.queued")).isEqualTo(3);
                        assertThat(value(context, "relaxed.pool.workers.target"))
                                .isEqualTo(2);
                        assertThat(value(context, "relaxed.pool.rejected")).isEqualTo(1);
                    }
                    await().until(() -> value(context, "executor.completed") == 5);
                    assertThat(value(context, "relaxed.pool.run")).isEqualTo(5);
                    context.getBean(Apps.Jobs.class).run(() -> {
                        throw new IllegalStateException("on purpose");
                    });
                    await().until(() -> value(context, "relaxed.pool.failed") == 1);
                });
    }

    @Test
    void aPauseHoldsTasksUntilItEnds() {
        VIRTUAL.run(context -> {
            executor(context).stop();
            Future<Boolean> held = executor(context).submit(Apps::isVirtual);
            assertThat(executor(context).getRelaxedExecutor().awaitQuiescence(Apps.PATIENCE))
                    .isTrue();
            assertThat(held).isNotDone();
            executor(context).start();
            assertThat(get(held)).isTrue();
        });
    }

    @Test
    void aStuckTaskIsCountedAndTakesHealthDownIfItBlocksAll() {
        VIRTUAL.withPropertyValues("relaxed.pool.workers=1", "relaxed.pool.stuck-after=20ms")
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        executor(context).execute(gate);
                        executor(context).execute(gate);
                        await().until(() -> value(context, "relaxed.pool.stuck") == 1);
                        await().until(() -> context.getBean(HealthIndicator.class)
                                .health()
                                .getStatus()
                                .getCode()
                                .equals("DOWN"));
                    }
                });
    }

    @Test
    void closingRunsTheAcceptedTasksAndWhatTheySubmit() {
        LongAdder ran = new LongAdder();
        VIRTUAL.withPropertyValues("relaxed.pool.workers=2").run(context -> {
            RelaxedTaskExecutor executor = executor(context);
            executor.stop();
            for (int i = 0; i < 500; i++) {
                executor.execute(() -> executor.execute(ran::increment));
            }
        });
        assertThat(ran.sum()).isEqualTo(500);
    }

    @Test
    void afterTheTimeoutRunningAndWaitingFuturesAreCancelled(CapturedOutput log) {
        VIRTUAL.withPropertyValues("relaxed.pool.workers=2", "relaxed.pool.shutdown-timeout=10ms")
                .withBean(TaskDecorator.class, () -> DelegatingSecurityContextRunnable::new)
                .run(context -> {
                    RelaxedTaskExecutor executor = executor(context);
                    try (Apps.Gate gate = new Apps.Gate()) {
                        List<Future<?>> futures =
                                List.of(executor.submit(gate), executor.submitCompletable(gate), executor.submit(gate));
                        gate.awaitArrivals(2);
                        executor.close();
                        assertThat(futures).allMatch(Future::isCancelled);
                    }
                });
        assertThat(log).contains("1 tasks did not run, and 2 were interrupted");
    }

    @Test
    void aTaskCanCloseItsOwnExecutor(CapturedOutput log) {
        VIRTUAL.run(context -> {
            RelaxedTaskExecutor executor = executor(context);
            get(executor.submit(executor::close));
            assertThat(executor.getRelaxedExecutor().isShutdown()).isTrue();
        });
        assertThat(log).doesNotContain("did not finish");
    }

    private static long value(ApplicationContext context, String meter) {
        return (long) context.getBean(MeterRegistry.class)
                .get(meter)
                .meter()
                .measure()
                .iterator()
                .next()
                .getValue();
    }
}
