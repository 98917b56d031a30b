package com.example.comparison.aot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.example.comparison.support.Caller;
import com.example.comparison.support.Concurrency;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Http;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Place;
import com.example.comparison.support.Pools;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import org.springframework.aot.AotDetector;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Runs in a JVM of its own. It fails unless {@code POOL_SIZE} calls run at once, and prints where they run. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableAsync
@Import({Jobs.class, ContextDecorator.class, AotApp.Threads.class})
public class AotApp {
    public static void main(String[] arguments) {
        var application = new SpringApplication(AotApp.class);
        application.setDefaultProperties(
                Map.of("spring.task.execution.pool.core-size", "${POOL_SIZE}", "comparison.libraries", "MVC"));
        try (var app = application.run(arguments)) {
            Concurrency.assertAsyncRunsAtOnce(app, Integer.parseInt(System.getenv("POOL_SIZE")));
            Place place = Caller.ALICE.calls(() -> Place.ofAsync(app));
            System.out.println("generated code: " + AotDetector.useGeneratedArtifacts());
            System.out.println("@Async: " + place.caller().user() + " on " + place.thread());
            System.out.println("request: " + Http.get(app, "/callable"));
            System.out.println("background bean: " + app.getBean(Place.class).thread());
            System.out.println("injected: "
                    + Place.on(app.getBean(Client.class).executor()).thread());
        }
    }

    @Bean
    @ConditionalOnProperty("own-executor")
    ThreadPoolTaskExecutor ownExecutor(TaskDecorator decorator) {
        ThreadPoolTaskExecutor executor = Pools.ofTwoThreads("own-");
        executor.setTaskDecorator(decorator);
        return executor;
    }

    @Bean(bootstrap = Bean.Bootstrap.BACKGROUND)
    Place background() {
        return Place.here();
    }

    @Bean
    Client client(List<Executor> executors) {
        assertThat(executors).hasSize(1);
        return new Client(executors.get(0));
    }

    record Client(Executor executor) {}

    @RestController
    static class Threads {
        @GetMapping("/callable")
        Callable<String> callable() {
            return () -> Place.here().thread();
        }
    }
}
