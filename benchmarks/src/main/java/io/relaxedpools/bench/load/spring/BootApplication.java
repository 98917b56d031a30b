package io.relaxedpools.bench.load.spring;

import io.micrometer.core.instrument.MeterRegistry;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.spring.RelaxedTask;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** A Boot application that has the starter, with its meters on. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableAsync
class BootApplication {
    /** What a caller passes to its tasks through the decorator, as it would a trace or a user. */
    static final ThreadLocal<@Nullable Integer> CONTEXT = new ThreadLocal<>();

    private static final String EXECUTOR = "applicationTaskExecutor";

    /** Returns the property that makes the contender the application's executor. */
    static String selecting(String name) {
        return name.equals(Contenders.BOOT) ? "relaxed.pool.enabled=false" : "relaxed.pool.algorithm=" + name;
    }

    static ConfigurableApplicationContext start(String name, int workers, boolean fair, Class<?>... more) {
        ConfigurableApplicationContext context = new SpringApplicationBuilder(BootApplication.class)
                .sources(more)
                .web(WebApplicationType.NONE)
                .properties(
                        "spring.main.banner-mode=off",
                        "logging.level.root=warn",
                        "spring.task.execution.pool.core-size=" + workers,
                        selecting(name))
                // Left out when off, so that the same load runs on a release without that key.
                .properties(fair ? Map.of("relaxed.pool.fair", true) : Map.of())
                .run();
        Object executor = context.getBean(EXECUTOR);
        if (name.equals(Contenders.BOOT) != (executor.getClass() == ThreadPoolTaskExecutor.class)) {
            throw new IllegalStateException(name + " was asked for, but the executor is " + executor);
        }
        // Throws if this executor's meters are off.
        context.getBean(MeterRegistry.class)
                .get("executor.completed")
                .tag("name", EXECUTOR)
                .meter();
        return context;
    }

    @Bean
    Service service() {
        return new Service();
    }

    /** Public, like an application's service, so that Spring calls it in the same way. */
    public static class Service {
        @Async
        public void call(Completions completions) {
            completions.count();
        }

        @Async
        public void run(Runnable task) {
            task.run();
        }

        @Async
        @RelaxedTask(key = "#p0", timeout = "1m")
        public void keyed(Object key, Completions completions) {
            completions.count();
        }

        /** Adds the caller's context to the value. */
        @Async
        public CompletableFuture<Integer> add(int value) {
            Integer context = CONTEXT.get();
            return CompletableFuture.completedFuture(context == null ? value : value + context);
        }
    }

    /** Copies the caller's context to the worker. */
    static final class ContextDecorator implements TaskDecorator {
        @Override
        public Runnable decorate(Runnable task) {
            Integer context = CONTEXT.get();
            return () -> {
                CONTEXT.set(context);
                try {
                    task.run();
                } finally {
                    CONTEXT.set(null);
                }
            };
        }
    }
}
