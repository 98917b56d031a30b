package com.example.released;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;

/** A running web application with a named executor, a named queue and Actuator. */
record Application(ConfigurableApplicationContext context) implements AutoCloseable {
    static final String MAIN = "applicationTaskExecutor";
    static final String EXECUTOR = "mail";
    static final String QUEUE = "events";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    @EnableAsync
    @EnableAutoConfiguration
    @Import(Job.class)
    static class Root {}

    static class Job {
        @Async
        CompletableFuture<Boolean> run() {
            return CompletableFuture.completedFuture(true);
        }
    }

    /** Starts it with further settings, each as {@code key=value}, and further beans. */
    static Application start(List<String> settings, Class<?>... beans) {
        return new Application(new SpringApplicationBuilder(beans)
                .sources(Root.class)
                .properties(
                        "server.address=127.0.0.1",
                        "server.port=0",
                        "server.shutdown=immediate",
                        "spring.main.banner-mode=off",
                        "logging.level.root=warn",
                        "management.endpoints.web.exposure.include=health,relaxedpools",
                        "management.endpoint.health.show-details=always",
                        "relaxed.executors." + EXECUTOR + ".algorithm=k-fifo",
                        "relaxed.queues." + QUEUE + ".algorithm=cafe")
                .run(settings.stream().map(setting -> "--" + setting).toArray(String[]::new)));
    }

    Json get(String path) throws IOException, InterruptedException {
        return Json.parse(send(path, HttpRequest.newBuilder()).body());
    }

    int statusOfGet(String path) throws IOException, InterruptedException {
        return send(path, HttpRequest.newBuilder()).statusCode();
    }

    HttpResponse<String> post(String path, String json) throws IOException, InterruptedException {
        return send(
                path,
                HttpRequest.newBuilder()
                        .header("Content-Type", "application/json")
                        .POST(HttpRequest.BodyPublishers.ofString(json)));
    }

    private HttpResponse<String> send(String path, HttpRequest.Builder request)
            throws IOException, InterruptedException {
        String port = context.getEnvironment().getRequiredProperty("local.server.port");
        URI uri = URI.create("http://127.0.0.1:" + port + "/actuator/" + path);
        return HTTP.send(request.uri(uri).build(), HttpResponse.BodyHandlers.ofString());
    }

    @Override
    public void close() {
        context.close();
    }
}
