package io.relaxedpools.spring;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.relaxedpools.spring.internal.task.LiveSettings.Size;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.springframework.boot.actuate.autoconfigure.metrics.MetricsAutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskSchedulingAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;

/** Small applications, and ways to wait for them. */
public final class Apps {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    /** Boot without us. */
    static final ApplicationContextRunner PLAIN = new ApplicationContextRunner()
            .withConfiguration(
                    AutoConfigurations.of(TaskExecutionAutoConfiguration.class, TaskSchedulingAutoConfiguration.class))
            .withUserConfiguration(AsyncApp.class);

    public static final ApplicationContextRunner APP =
            PLAIN.withConfiguration(AutoConfigurations.of(RelaxedPoolsAutoConfiguration.class));

    private Apps() {}

    static ApplicationContextRunner metered() {
        return APP.withConfiguration(AutoConfigurations.of(MetricsAutoConfiguration.class))
                .withBean(SimpleMeterRegistry.class);
    }

    public static RelaxedTaskExecutor executor(ApplicationContext context) {
        return context.getBean("applicationTaskExecutor", RelaxedTaskExecutor.class);
    }

    public static ManagedExecutor managed(ApplicationContext context) {
        return executor(context).managed();
    }

    public static String asyncThread(ApplicationContext context) throws Exception {
        return get(context.getBean(Jobs.class).call(Apps::threadName));
    }

    static boolean isVirtual() {
        // Thread.isVirtual() is not in Java 17's API.
        return Thread.currentThread().getClass().getName().equals("java.lang.VirtualThread");
    }

    /** Returns an executor's {@code workers}, {@code max-workers} and {@code capacity}, as in {@code auto 256 10}. */
    static String sizes(RelaxedTaskExecutor executor) {
        Size size = executor.managed().live().size();
        int capacity = executor.getRelaxedExecutor().spec().capacity();
        return (size.auto() ? "auto" : size.workers()) + " " + size.maxWorkers() + " "
                + (capacity == Integer.MAX_VALUE ? "unbounded" : capacity);
    }

    public static String threadName() {
        return Thread.currentThread().getName();
    }

    public static <T> T get(Future<T> future) throws Exception {
        return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    public static ConditionFactory await() {
        return Awaitility.await()
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(2))
                .atMost(PATIENCE);
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAsync
    @Import(Jobs.class)
    static class AsyncApp {}

    @Configuration(proxyBeanMethods = false)
    @EnableScheduling
    static class Scheduling {}

    /** Public, as its proxy may come from another class loader. */
    public static class Jobs {
        @Async
        public void run(Runnable body) {
            body.run();
        }

        @Async
        public <T> CompletableFuture<T> call(Callable<T> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }

        @Async
        public <T> Future<T> callPlain(Callable<T> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }

        @Async("mail")
        public void mail(Runnable body) {
            body.run();
        }
    }

    /** A task that holds its worker, whatever interrupts it, until the gate opens: at the end of its try block at the latest. */
    static final class Gate implements Runnable, AutoCloseable {
        private final CompletableFuture<Void> opened = new CompletableFuture<>();
        private final AtomicInteger arrived = new AtomicInteger();

        @Override
        public void run() {
            arrived.incrementAndGet();
            opened.join();
        }

        void awaitArrivals(int count) {
            await().until(() -> arrived.get() >= count);
        }

        void open() {
            opened.complete(null);
        }

        @Override
        public void close() {
            open();
        }
    }
}
