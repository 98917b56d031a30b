package io.relaxedpools.bench.load;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Calls of a void {@code @Async} method in a Boot application that has the starter, with its meters on. */
final class AsyncLoad implements Load {
    /** Smaller than for tiny tasks, since each waiting call holds several of Spring's objects. */
    private static final int BATCH = 1024;

    private static final String EXECUTOR = "applicationTaskExecutor";

    private final ConfigurableApplicationContext context;
    private final Submitters submitters;

    AsyncLoad(String name, Shape shape) {
        boolean boot = name.equals(Contenders.BOOT);
        context = new SpringApplicationBuilder(Application.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "spring.main.banner-mode=off",
                        "logging.level.root=warn",
                        "spring.task.execution.pool.core-size=" + shape.takers(),
                        boot ? "relaxed.pool.enabled=false" : "relaxed.pool.algorithm=" + name)
                .run();
        Object executor = context.getBean(EXECUTOR);
        if (boot != (executor.getClass() == ThreadPoolTaskExecutor.class)) {
            throw new IllegalStateException(name + " was asked for, but the executor is " + executor);
        }
        // Throws if this executor's meters are off.
        context.getBean(MeterRegistry.class)
                .get("executor.completed")
                .tag("name", EXECUTOR)
                .meter();

        Service service = context.getBean(Service.class);
        Completions completions = new Completions(BATCH, shape.takers(), false);
        submitters = new Submitters(shape.givers(), completions, () -> {
            for (int i = 0; i < BATCH; i++) {
                service.call(completions);
            }
        });
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        return submitters.round(nanos, new Counters());
    }

    @Override
    public void close() {
        submitters.close();
        context.close();
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    @EnableAsync
    static class Application {
        @Bean
        Service service() {
            return new Service();
        }
    }

    /** Public, like an application's service, so that Spring calls it in the same way. */
    public static class Service {
        @Async
        public void call(Completions completions) {
            completions.count();
        }
    }
}
