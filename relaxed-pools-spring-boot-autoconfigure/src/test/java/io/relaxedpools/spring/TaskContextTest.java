package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.context.ContextRegistry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.MDC;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.concurrent.DelegatingSecurityContextRunnable;
import org.springframework.security.core.context.SecurityContextHolder;

@ExtendWith(OutputCaptureExtension.class)
class TaskContextTest {
    private static final ApplicationContextRunner ONE_WORKER = APP.withPropertyValues("relaxed.pool.workers=1");

    @Test
    void allDecoratorBeansApplyInOrderOnTheSubmittersThread() {
        APP.withUserConfiguration(TwoDecorators.class).run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
            assertThat(context.getBean(TwoDecorators.class).calls)
                    .containsExactly("first on " + Apps.threadName(), "second on " + Apps.threadName());
        });
    }

    @Test
    void theSecurityContextArrivesAndNeverReachesTheNextTask() {
        ONE_WORKER
                .withBean(TaskDecorator.class, () -> DelegatingSecurityContextRunnable::new)
                .run(context -> {
                    Callable<Object> who =
                            () -> SecurityContextHolder.getContext().getAuthentication();
                    TestingAuthenticationToken user = new TestingAuthenticationToken("user", "");
                    SecurityContextHolder.getContext().setAuthentication(user);
                    try {
                        assertThat(get(context.getBean(Apps.Jobs.class).call(who)))
                                .isSameAs(user);
                    } finally {
                        SecurityContextHolder.clearContext();
                    }
                    assertThat(get(executor(context).getRelaxedExecutor().submit(who)))
                            .isNull();
                });
    }

    @Test
    void propagateContextCarriesTheMdcAndNeverToTheNextTask() {
        ContextRegistry.getInstance()
                .registerThreadLocalAccessor(
                        "trace", () -> MDC.get("trace"), value -> MDC.put("trace", value), () -> MDC.remove("trace"));
        MDC.put("trace", "42");
        try {
            ONE_WORKER
                    .withPropertyValues("spring.task.execution.propagate-context=true")
                    .run(context -> {
                        Callable<String> trace = () -> MDC.get("trace");
                        assertThat(get(context.getBean(Apps.Jobs.class).call(trace)))
                                .isEqualTo("42");
                        assertThat(get(executor(context).getRelaxedExecutor().submit(trace)))
                                .isNull();
                    });
        } finally {
            MDC.remove("trace");
            ContextRegistry.getInstance().removeThreadLocalAccessor("trace");
        }
    }

    @Test
    void aDecoratorThatThrowsFailsTheFuture() {
        IllegalStateException failure = new IllegalStateException("expected by the test");
        TaskDecorator broken = task -> () -> {
            throw failure;
        };
        Apps.metered().withBean(TaskDecorator.class, () -> broken).run(context -> {
            Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
            assertThatThrownBy(() -> get(jobs.call(() -> 1))).cause().isSameAs(failure);
            assertThatThrownBy(() -> get(jobs.callPlain(() -> 1))).cause().isSameAs(failure);
            await().until(() -> MetersTest.value(context, "executor.completed") == 2);
            assertThat(MetersTest.value(context, "relaxed.pool.failed")).isEqualTo(2);
        });
    }

    @Test
    void workersInheritNothingFromTheSubmitter() {
        APP.run(context -> {
            ThreadLocal<String> inheritable = new InheritableThreadLocal<>();
            CompletableFuture<List<Object>> seen = new CompletableFuture<>();
            Thread submitter = new Thread(() -> {
                inheritable.set("the submitter's");
                executor(context).execute(() -> {
                    Thread worker = Thread.currentThread();
                    seen.complete(Arrays.asList(inheritable.get(), worker.isDaemon(), worker.getContextClassLoader()));
                });
            });
            submitter.setDaemon(true);
            submitter.setContextClassLoader(new ClassLoader(null) {});
            submitter.start();
            assertThat(get(seen)).containsExactly(null, false, context.getClassLoader());
        });
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void virtualThreadsCanSubmitToASizedPoolAndTheLogSaysThatItServesThem(CapturedOutput log) {
        APP.withPropertyValues("spring.threads.virtual.enabled=true", "relaxed.pool.workers=8")
                .run(context -> {
                    SimpleAsyncTaskExecutor virtual = new SimpleAsyncTaskExecutor();
                    virtual.setVirtualThreads(true);
                    List<Future<String>> threads = IntStream.range(0, 2000)
                            .mapToObj(i -> virtual.submit(() -> Apps.asyncThread(context)))
                            .toList();
                    for (Future<String> thread : threads) {
                        assertThat(get(thread)).startsWith("relaxed-");
                    }
                    assertThat(log).contains("It serves @Async methods");
                });
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void affinityPinsEachWorkerToOneCpu() {
        APP.withPropertyValues("relaxed.pool.affinity=cores").run(context -> {
            List<String> status = get(context.getBean(Apps.Jobs.class)
                    .call(() -> Files.readAllLines(Path.of("/proc/thread-self/status"))));
            assertThat(status).anyMatch(line -> line.matches("Cpus_allowed_list:\\s*\\d+"));
        });
    }

    @Configuration(proxyBeanMethods = false)
    static class TwoDecorators {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @Bean
        @Order(2)
        TaskDecorator second() {
            return noting("second");
        }

        @Bean
        @Order(1)
        TaskDecorator first() {
            return noting("first");
        }

        private TaskDecorator noting(String name) {
            return task -> {
                calls.add(name + " on " + Apps.threadName());
                return task;
            };
        }
    }
}
