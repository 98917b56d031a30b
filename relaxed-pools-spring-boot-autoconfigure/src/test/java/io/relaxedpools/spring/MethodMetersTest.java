package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static io.relaxedpools.spring.MetersTest.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.task.NamedPool;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.scheduling.annotation.Async;

class MethodMetersTest {
    private static void fail() {
        throw new IllegalStateException("expected by the test");
    }

    static class OtherJobs extends Apps.Jobs {}

    @Test
    void eachMethodCountsOnItsOwnExecutorUnderItsBeansClass() {
        Apps.metered()
                .withBean("other", OtherJobs.class)
                .withPropertyValues("relaxed.executors.mail.workers=1")
                .run(context -> {
                    Apps.Jobs jobs = context.getBean(Apps.Jobs.class.getName(), Apps.Jobs.class);
                    jobs.run(() -> {});
                    jobs.run(MethodMetersTest::fail);
                    jobs.mail(MethodMetersTest::fail);
                    context.getBean(OtherJobs.class).run(() -> {});
                    assertThatThrownBy(() -> get(jobs.call(() -> Integer.parseInt("x"))))
                            .hasCauseInstanceOf(NumberFormatException.class);
                    assertThat(get(jobs.callPlain(() -> 7))).isEqualTo(7);
                    await().until(() -> value(context, "executor.completed") == 5
                            && value(context, "executor.completed", "mail") == 1);

                    Map.of(
                                    "Jobs.run", List.of(2L, 1L),
                                    "Jobs.mail", List.of(1L, 1L),
                                    "Jobs.call", List.of(1L, 1L),
                                    "Jobs.callPlain", List.of(1L, 0L),
                                    "OtherJobs.run", List.of(1L, 0L))
                            .forEach((method, counts) -> assertThat(List.of(
                                            count(context, "completed", method), count(context, "failed", method)))
                                    .as(method)
                                    .isEqualTo(counts));
                    assertThat(count(context, "wait", "Jobs.run")).isEqualTo(2);
                    assertThat(count(context, "run", "Jobs.run")).isEqualTo(2);
                    assertThat(registry(context)
                                    .get("relaxed.task.run")
                                    .tag("name", "mail")
                                    .timer()
                                    .getId()
                                    .getTags())
                            .containsExactly(Tag.of("method", "Jobs.mail"), Tag.of("name", "mail"));
                });
    }

    interface Courier {
        @Async
        default void deliver() {}
    }

    static class Bike implements Courier {}

    static class Van implements Courier {}

    /** Spring cannot add its advice to a frozen proxy, so it makes that the target of another. */
    private static Courier frozenProxyOf(Courier target) {
        ProxyFactory factory = new ProxyFactory(target);
        factory.setFrozen(true);
        return (Courier) factory.getProxy();
    }

    @Test
    void beansBehindProxiesOfOneClassCountApart() {
        Courier bike = frozenProxyOf(new Bike());
        Courier van = frozenProxyOf(new Van());
        assertThat(bike).hasSameClassAs(van);
        Apps.metered()
                .withBean("bike", Courier.class, () -> bike)
                .withBean("van", Courier.class, () -> van)
                .run(context -> {
                    context.getBean("bike", Courier.class).deliver();
                    context.getBean("van", Courier.class).deliver();
                    context.getBean("van", Courier.class).deliver();
                    await().until(() -> value(context, "executor.completed") == 3);
                    assertThat(count(context, "completed", "Bike.deliver")).isEqualTo(1);
                    assertThat(count(context, "completed", "Van.deliver")).isEqualTo(2);
                });
    }

    @Test
    void aBusyMethodIsCountedExactlyAndHidesNoRareOne() {
        Apps.metered().run(context -> {
            Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
            int burst = 200_000;
            for (int i = 0; i < burst; i++) {
                jobs.run(() -> {});
                if (i % 10_000 == 0) {
                    get(jobs.call(() -> 1));
                }
            }
            await().until(() -> value(context, "executor.completed") == burst + 20);
            assertThat(count(context, "completed", "Jobs.run")).isEqualTo(burst);
            assertThat(count(context, "run", "Jobs.run")).isBetween(1024L, burst - 1L);
            assertThat(count(context, "run", "Jobs.call")).isEqualTo(20);
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aBusyWorkerAndAStuckTaskShowTheirMethod(String threads) {
        Orders.app(threads).withPropertyValues("relaxed.pool.stuck-after=20ms").run(context -> {
            try (CoreLog log = new CoreLog();
                    Apps.Gate gate = new Apps.Gate()) {
                context.getBean(Apps.Jobs.class).run(gate);
                var unused = context.getBean(Orders.class).keyed("ann", Executors.callable(gate));
                executor(context).execute(gate);
                gate.awaitArrivals(3);
                assertThat(methodsOfWorkers(context)).containsExactlyInAnyOrder("Jobs.run", "Orders.keyed");
                await().untilAsserted(() -> assertThat(log.text())
                        .containsPattern("Jobs.run on relaxed-\\d+ is stuck")
                        .containsPattern("Orders.keyed on relaxed-\\d+ is stuck")
                        .containsPattern("A task on relaxed-\\d+ is stuck"));
            }
            await().until(() -> value(context, "executor.completed") == 3);
            assertThat(methodsOfWorkers(context)).isEmpty();
        });
    }

    @Test
    void theSwitchRemovesMetersAndNamesAndLeavesTheRest() {
        Orders.app("platform").withPropertyValues("relaxed.task.meters=false").run(context -> {
            try (Apps.Gate gate = new Apps.Gate()) {
                context.getBean(Apps.Jobs.class).run(gate);
                gate.awaitArrivals(1);
                assertThat(methodsOfWorkers(context)).isEmpty();
            }
            context.getBean(Apps.Jobs.class).run(MethodMetersTest::fail);
            TimeoutsTest.assertTimedOut(context.getBean(Orders.class).brief(new Orders.Sleeper()), "brief");
            await().until(() -> value(context, "relaxed.pool.failed") == 2);
            assertThat(methodMeters(context)).isEmpty();
        });
    }

    @Test
    void aMethodOnAnotherExecutorHasNone() {
        Apps.metered().withBean("mail", SyncTaskExecutor.class).run(context -> {
            List<Thread> ran = new ArrayList<>();
            context.getBean(Apps.Jobs.class).mail(() -> ran.add(Thread.currentThread()));
            assertThat(ran).containsExactly(Thread.currentThread());
            assertThat(methodMeters(context)).isEmpty();
        });
    }

    @Test
    void theyGoWithAnExecutorThatIsClosedEarly() {
        Apps.metered().run(context -> {
            Apps.asyncThread(context);
            assertThat(methodMeters(context)).hasSize(5);
            executor(context).close();
            assertThat(methodMeters(context)).isEmpty();
        });
    }

    private static List<String> methodMeters(ApplicationContext context) {
        return registry(context).getMeters().stream()
                .map(meter -> meter.getId().getName())
                .filter(name -> name.startsWith("relaxed.task."))
                .toList();
    }

    private static List<Object> methodsOfWorkers(ApplicationContext context) {
        List<Object> methods = new ArrayList<>();
        for (Object worker :
                (List<?>) PoolReport.pool(NamedPool.of(Apps.managed(context))).get("workers")) {
            if (worker instanceof Map<?, ?> report && report.containsKey("method")) {
                methods.add(report.get("method"));
            }
        }
        return methods;
    }

    private static MeterRegistry registry(ApplicationContext context) {
        return context.getBean(MeterRegistry.class);
    }

    /** Returns the count of one of a method's counters or timers. */
    static long count(ApplicationContext context, String meter, String method) {
        var found = registry(context).get("relaxed.task." + meter).tag("method", method);
        return (long) found.meter().measure().iterator().next().getValue();
    }
}
