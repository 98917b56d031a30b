package com.example.outside;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Starts, checks itself and closes. It never calls {@code exit}, so a thread left behind keeps it from ending. */
@SpringBootApplication(proxyBeanMethods = false)
@EnableAsync
@EnableScheduling
@RestController
public class Outside {
    private static final int BURST = 200_000;
    private static final String MAIL = "/actuator/relaxedpools/mail";

    private final Semaphore handled = new Semaphore(0);
    private final Environment environment;
    private final BlockingQueue<String> events;

    Outside(Environment environment, @Qualifier("events") BlockingQueue<String> events) {
        this.environment = environment;
        this.events = events;
    }

    /** Takes the Boot version to expect, and {@code --without-actuator} if that is missing from the class path. */
    public static void main(String[] args) throws Exception {
        LongAdder ran = new LongAdder();
        try (ConfigurableApplicationContext context = SpringApplication.run(Outside.class, args)) {
            expect(String.valueOf(SpringBootVersion.getVersion()), args[0]);
            Outside app = context.getBean(Outside.class);
            Jobs jobs = context.getBean(Jobs.class);
            app.checkTasks(jobs);
            if (!List.of(args).contains("--without-actuator")) {
                app.checkActuator();
            }
            for (int i = 0; i < BURST; i++) {
                jobs.run(ran::increment);
            }
        }
        Assert.state(ran.sum() == BURST, "closing lost tasks: " + ran + " ran");
    }

    @Bean
    AsyncConfigurer configurer() {
        return new AsyncConfigurer() {
            @Override
            public AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
                return (failure, method, arguments) -> handled.release();
            }
        };
    }

    @GetMapping("/callable")
    Callable<String> callable() {
        return () -> Thread.currentThread().getName();
    }

    private void checkTasks(Jobs jobs) throws Exception {
        Jobs.Place place = jobs.place().get();
        expect(place.thread(), "relaxed-1");
        Assert.state(
                Objects.equals(place.loader(), Outside.class.getClassLoader()),
                "a task has the class loader " + place.loader());
        expect(jobs.mailThread().get().getName(), "relaxed-mail-1");
        expect(send(request("/callable")), "200 relaxed-");
        events.add("one");
        jobs.run(() -> {
            throw new IllegalStateException("on purpose");
        });
        handled.acquire();
    }

    private void checkActuator() throws Exception {
        String scrape = send(request("/actuator/prometheus"));
        expect(scrape, "executor_pool_core_threads{name=\"mail\"} 2.0");
        expect(scrape, "relaxed_pool_wait_seconds_count{algorithm=\"salsa\",name=\"applicationTaskExecutor\"} 3");
        expect(scrape, "relaxed_pool_failed_total{algorithm=\"salsa\",name=\"applicationTaskExecutor\"} 1.0");
        expect(scrape, "relaxed_pool_size{algorithm=\"cafe\",name=\"events\"} 1.0");
        expect(send(request("/actuator/health")), "\"relaxedPools\":{");
        expect(send(request("/actuator/relaxedpools")), "\"fenceMode\"");
        expect(send(request(MAIL + "box")), "404 ");
        expect(post("{\"workers\": 40}"), "\"maxWorkers\":40");
        expect(post("{\"k\": 0}"), "400 ");
    }

    private String post(String json) throws Exception {
        return send(request(MAIL)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(json)));
    }

    private HttpRequest.Builder request(String path) {
        String port = environment.getRequiredProperty("local.server.port");
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    }

    private String send(HttpRequest.Builder request) throws Exception {
        // A new client each time: the JDK's can drop the answer on a reused connection as stray data.
        HttpResponse<String> response =
                HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body();
    }

    private static void expect(String actual, String part) {
        Assert.state(actual.contains(part), () -> "expected " + part + " in " + actual);
    }
}
