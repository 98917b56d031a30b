package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.relaxedpools.executor.GroupSpec;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** How methods come to be in groups, and what that does for them. */
@ExtendWith(OutputCaptureExtension.class)
class GroupsTest {
    private static final String MAIL = "relaxed.groups.mail.";

    private static ApplicationContextRunner app(String threads, String... properties) {
        return Orders.app(threads).withBean(Shops.class).withPropertyValues(properties);
    }

    public static class Shops {
        @Async
        @RelaxedTask(tenant = "#shop")
        public <T> CompletableFuture<T> export(@Nullable String shop, Callable<T> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }

        @Async
        @RelaxedTask(group = "${named:}")
        public void send(Runnable body) {
            body.run();
        }
    }

    private static double meter(ApplicationContext context, String name, String group) {
        return context.getBean(MeterRegistry.class)
                .get("relaxed.group." + name)
                .tags("name", "applicationTaskExecutor", "group", group)
                .meter()
                .measure()
                .iterator()
                .next()
                .getValue();
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void underFairAQuietMethodIsNeitherRefusedNorMadeToWaitForAFlood(String threads) {
        app(threads, "relaxed.pool.fair=true", "relaxed.pool.workers=1", "relaxed.pool.capacity=500")
                .run(context -> {
                    Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                    AtomicInteger ran = new AtomicInteger();
                    Future<Integer> ranBefore;
                    try (Apps.Gate gate = new Apps.Gate()) {
                        jobs.run(gate);
                        gate.awaitArrivals(1);
                        assertThatThrownBy(() -> {
                                    for (int i = 0; i < 500; i++) {
                                        jobs.run(ran::incrementAndGet);
                                    }
                                })
                                .isInstanceOf(TaskRejectedException.class)
                                .hasMessageContaining("group 'Jobs.run', which holds most");
                        ranBefore = jobs.call(ran::get);
                        assertThat(meter(context, "waiting", "Jobs.run")).isGreaterThan(400);
                        assertThat(meter(context, "rejected", "Jobs.run")).isEqualTo(1);
                    }
                    assertThat(get(ranBefore)).isZero();
                });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void tenantsShareAMethodWithoutASettingAndNeverBecomeTags(String threads) {
        app(threads, "relaxed.pool.workers=1").run(context -> {
            Shops shops = context.getBean(Shops.class);
            AtomicInteger ran = new AtomicInteger();
            Future<Integer> ranBefore;
            Future<Integer> ranBeforeAnonymous;
            try (Apps.Gate gate = new Apps.Gate()) {
                Future<?> unused = shops.export("secret-big", Executors.callable(gate));
                for (int i = 0; i < 100; i++) {
                    unused = shops.export("secret-big", ran::incrementAndGet);
                }
                gate.awaitArrivals(1);
                ranBefore = shops.export("secret-small", ran::get);
                ranBeforeAnonymous = shops.export(null, ran::get);
                assertThat(context.getBean(MeterRegistry.class).getMeters())
                        .noneMatch(meter -> meter.getId().toString().contains("secret"));
            }
            assertThat(get(ranBefore)).isZero();
            assertThat(get(ranBeforeAnonymous)).isZero();
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void listedMethodsAnnotatedOnesAndTasksShareOneLimit(String threads) {
        app(threads, "named=Mail", MAIL + "methods=Jobs.run", MAIL + "concurrency=2")
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        for (int i = 0; i < 5; i++) {
                            context.getBean(Apps.Jobs.class).run(gate);
                            context.getBean(Shops.class).send(gate);
                            executor(context).group(GroupSpec.of("mail")).execute(gate);
                        }
                        gate.awaitArrivals(2);
                        assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
                        assertThat(meter(context, "running", "mail")).isEqualTo(2);
                        assertThat(meter(context, "limit", "mail")).isEqualTo(2);
                        assertThat(meter(context, "waiting", "mail")).isEqualTo(13);
                    }
                    await().until(() -> meter(context, "waiting", "mail") == 0);
                });
    }

    @Test
    void theSettingsWinOverTheAnnotationAndMaxWaitReachesTheHandler() {
        app("platform", "named=other", "relaxed.groups.other.weight=1")
                .withPropertyValues(MAIL + "methods=Shops.send,Jobs.run", MAIL + "max-wait=50ms")
                .run(context -> {
                    executor(context).stop();
                    context.getBean(Shops.class).send(() -> {});
                    context.getBean(Apps.Jobs.class).run(() -> {});
                    var failures = context.getBean(Orders.Handler.class).handled;
                    await().until(() -> failures.size() == 2);
                    assertThat(failures)
                            .allSatisfy(failure -> assertThat(failure)
                                    .isInstanceOf(TimeoutException.class)
                                    .hasMessageContaining("max-wait of 0.05s without having started"));
                    assertThat(meter(context, "shed", "mail")).isEqualTo(2);
                });
    }

    @Test
    void aGroupsTasksAreDecorated() {
        AtomicInteger decorated = new AtomicInteger();
        TaskDecorator counting = task -> () -> {
            decorated.incrementAndGet();
            task.run();
        };
        app("platform").withBean(TaskDecorator.class, () -> counting).run(context -> {
            var view = executor(context)
                    .group(GroupSpec.of("mail"))
                    .forTenant("shop")
                    .forKey(1);
            view.execute(() -> {});
            assertThat(get(view.submit(decorated::get))).isEqualTo(2);
        });
    }

    @Test
    void closingKeepsToARateAndThenCancelsWhatIsLeft(CapturedOutput log) {
        app("platform", MAIL + "methods=Jobs.call", MAIL + "rate=1/h", "relaxed.pool.shutdown-timeout=100ms")
                .run(context -> {
                    Apps.asyncThread(context);
                    Future<?> held = context.getBean(Apps.Jobs.class).call(() -> null);
                    executor(context).close();
                    assertThat(held).isCancelled();
                    assertThat(log).contains("1 tasks did not run", "Not run: 1 of Jobs.call");
                });
    }

    @Test
    void withoutFairAGroupOrATenantThereAreNoGroups() {
        Orders.app("platform").run(context -> {
            get(context.getBean(Orders.class).keyed("one", () -> null));
            Apps.asyncThread(context);
            assertThat(Apps.managed(context).engine().ungrouped()).isNull();
        });
    }

    @Test
    void anUnknownGroupStopsTheStartUp() {
        app("platform", "named=mial", MAIL + "weight=2")
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll("Shops.send", "there is no group 'mial'", "one of [mail]"));
    }

    @Test
    void soDoesAListedMethodOnSomebodyElsesPool() {
        Apps.APP
                .withPropertyValues(MAIL + "methods=Jobs.mail")
                .withBean("mail", ThreadPoolTaskExecutor.class)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll("relaxed.groups", "Jobs.mail", "not a RelaxedTaskExecutor"));
    }

    @Test
    void aPatternThatMatchesNoAsyncMethodGetsAWarning(CapturedOutput log) {
        app("platform", MAIL + "methods=Jobs.run,Jobs.rnu,Shops.*,Handler.*").run(context -> {
            assertThat(context).hasNotFailed();
            assertThat(log.getAll().lines().filter(line -> line.contains("matches no @Async method")))
                    .satisfiesExactly(
                            line -> assertThat(line).contains("relaxed.groups.mail.methods has Jobs.rnu"),
                            line -> assertThat(line).contains("Handler.*"));
        });
    }

    @Test
    void switchedOffTheApplicationStartsAndAWarningNamesTheMethods(CapturedOutput log) {
        app("platform", "relaxed.pool.enabled=false", "named=unknown", MAIL + "methods=Jobs.call")
                .run(context -> {
                    assertThat(Apps.asyncThread(context)).startsWith("task-");
                    assertThat(log).contains("Jobs.call (group)", "Shops.export (tenant)");
                });
    }
}
