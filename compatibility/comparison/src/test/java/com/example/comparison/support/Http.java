package com.example.comparison.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.springframework.context.ApplicationContext;

/** Requests to an application's own server, on the loopback interface. */
public final class Http {
    private Http() {}

    public static String address(ApplicationContext app) {
        return "127.0.0.1:" + app.getEnvironment().getRequiredProperty("local.server.port");
    }

    public static HttpRequest.Builder request(ApplicationContext app, String path) {
        return HttpRequest.newBuilder(URI.create("http://" + address(app) + path));
    }

    public static CompletableFuture<HttpResponse<String>> send(HttpRequest.Builder request) {
        // A new client each time: the JDK's can drop the answer on a reused connection as stray data.
        return HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .build()
                .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    /** The body of a response, which must be successful. */
    public static String body(Future<HttpResponse<String>> pending) {
        HttpResponse<String> response = Await.result(pending);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return response.body();
    }

    public static String get(ApplicationContext app, String path) {
        return body(send(request(app, path)));
    }
}
