package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.aspectj.lang.JoinPoint;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.core.task.AsyncTaskExecutor;

/** An aspect that matches Boot's beans by their interfaces matches ours too, and must not stop start-up. */
class AspectTest {

    @ParameterizedTest
    @CsvSource({"true, 5", "false, 5", "true, 0"})
    void adviceRunsOnExecutorsAndQueuesAndFailuresAreStillCounted(boolean subclassProxies, int capacity) {
        Apps.metered()
                .withConfiguration(AutoConfigurations.of(AopAutoConfiguration.class))
                .withPropertyValues(
                        "spring.aop.proxy-target-class=" + subclassProxies,
                        "management.endpoints.web.exposure.include=*",
                        "relaxed.queues.events.capacity=" + capacity)
                .withBean(Spy.class)
                .run(context -> {
                    assertThat(get(context.getBean(AsyncTaskExecutor.class).submit(Apps::threadName)))
                            .startsWith("relaxed-");
                    assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
                    assertThat(((Queue<?>) context.getBean("events")).poll()).isNull();
                    assertThat(context.getBean(Spy.class).seen).contains("submit", "submitCompletable", "poll");

                    context.getBean(Apps.Jobs.class).run(() -> {
                        throw new IllegalStateException("on purpose");
                    });
                    MeterRegistry meters = context.getBean(MeterRegistry.class);
                    await().until(() ->
                            meters.get("relaxed.pool.failed").functionCounter().count() == 1);
                });
    }

    @Aspect
    static class Spy {
        final Set<String> seen = ConcurrentHashMap.newKeySet();

        @Before(
                "execution(* org.springframework.core.task.AsyncTaskExecutor+.submit*(..))"
                        + " || execution(* java.util.Queue+.poll())"
                        + " || execution(* org.springframework.context.Lifecycle+.stop(..))"
                        + " || execution(* io.micrometer.core.instrument.binder.MeterBinder+.*(..)) && within(io.relaxedpools..*)"
                        + " || execution(* org.springframework.boot.actuate.health.HealthIndicator+.*(..))"
                        + " || execution(* org.springframework.beans.factory.DisposableBean+.destroy()) && within(io.relaxedpools..*)")
        void note(JoinPoint call) {
            seen.add(call.getSignature().getName());
        }
    }
}
