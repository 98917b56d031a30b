package com.example.released;

import io.relaxedpools.Algorithm;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.spring.RelaxedPoolBuilder;
import io.relaxedpools.spring.RelaxedPoolCustomizer;
import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.Async;

/** The package {@code io.relaxedpools.spring}. */
final class StarterApi {
    private StarterApi() {}

    static class Jobs {
        @Async
        CompletableFuture<String> byDefault() {
            return CompletableFuture.completedFuture(Thread.currentThread().getName());
        }

        @Async("mail")
        CompletableFuture<String> onMail() {
            return CompletableFuture.completedFuture(Thread.currentThread().getName());
        }
    }

    static class Customized {
        @Bean
        RelaxedPoolCustomizer prefixes() {
            return (name, builder) -> builder.threadNamePrefix(name + "#");
        }
    }

    static void use() throws Exception {
        try (Application app = Application.start(List.of(), Jobs.class, Customized.class)) {
            ApplicationContext context = app.context();
            Jobs jobs = context.getBean(Jobs.class);
            Expect.equal(Application.MAIN, jobs.byDefault().get().replaceAll("#\\d+", ""));
            Expect.equal(Application.EXECUTOR, jobs.onMail().get().replaceAll("#\\d+", ""));
            Expect.equal(
                    Application.MAIN, context.getBean(RelaxedTaskExecutor.class).getName());
            useBuilder(context.getBean(RelaxedPoolBuilder.class));
        }
        String exclusion = "spring.autoconfigure.exclude=" + RelaxedPoolsAutoConfiguration.class.getName();
        try (Application app = Application.start(List.of(exclusion))) {
            Expect.equal(false, app.context().getBean(Application.MAIN) instanceof RelaxedTaskExecutor);
            Expect.equal(false, app.context().containsBean(Application.EXECUTOR));
        }
    }

    private static void useBuilder(RelaxedPoolBuilder defaults) throws Exception {
        Duration minute = Duration.ofMinutes(1);
        AtomicInteger decorated = new AtomicInteger();
        RelaxedPoolBuilder builder = defaults.algorithm(Algorithm.K_FIFO)
                .capacity(9)
                .chunkSize(8)
                .adaptiveK()
                .k(7)
                .treeHeight(3)
                .partitions(1)
                .workers(2)
                .maxWorkers(4)
                .keepAlive(minute)
                .overload(Overload.BLOCK)
                .blockTimeout(minute)
                .affinity(Affinity.NONE)
                .shutdownTimeout(minute)
                .stuckAfter(minute)
                .taskDecorator(task -> {
                    decorated.incrementAndGet();
                    return task;
                });
        RelaxedPool<String> queue = builder.buildQueue("built-queue");
        Expect.equal(
                List.of(9, 7), List.of(queue.remainingCapacity(), queue.stats().k()));
        Expect.thrown(IllegalArgumentException.class, () -> builder.buildQueue("built-queue"));

        RelaxedTaskExecutor executor = builder.buildExecutor("built");
        Expect.equal(4, executor.getRelaxedExecutor().maxWorkers());
        Expect.equal("a", executor.submit(() -> "a").get());
        Expect.equal("b", executor.submitCompletable(() -> "b").get());
        executor.execute(() -> queue.add("c"));
        Expect.equal(List.of("c", 3), List.of(queue.take(), decorated.get()));
        executor.stop();
        Expect.equal(false, executor.isRunning());
        executor.start();
        Expect.equal(List.of(true, Integer.MAX_VALUE / 2), List.of(executor.isRunning(), executor.getPhase()));
        executor.close();
        Expect.thrown(TaskRejectedException.class, () -> executor.execute(() -> {}));
    }
}
