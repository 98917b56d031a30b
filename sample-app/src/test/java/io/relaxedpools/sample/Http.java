package io.relaxedpools.sample;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A client of an application on the loopback interface. */
public record Http(int port) {
    /** What curl calls a body unless it is told otherwise. */
    public static final String FORM = "application/x-www-form-urlencoded";

    /** Long enough for a machine that is very busy. */
    public static final Duration PATIENCE = Duration.ofMinutes(2);

    private static final HttpClient READER = newClient();

    public record Answer(int status, String body) {

        public JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }

        public String detail() {
            return json().required("detail").asString();
        }
    }

    public URI uri(String path) {
        return URI.create("http://127.0.0.1:" + port + path);
    }

    public Answer get(String path) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(uri(path)));
    }

    public Answer delete(String path) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(uri(path)).DELETE());
    }

    public Answer post(String path, String type, BodyPublisher body) throws IOException, InterruptedException {
        return send(
                HttpRequest.newBuilder(uri(path)).header("Content-Type", type).POST(body));
    }

    public Answer postLog(byte[] log) throws IOException, InterruptedException {
        return post("/logs", FORM, BodyPublishers.ofByteArray(log));
    }

    /** Posts a log as a page does: a browser names the origin of every POST. */
    public Answer postLogFromPage(byte[] log) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(uri("/logs"))
                .header("Origin", uri("").toString())
                .POST(BodyPublishers.ofByteArray(log)));
    }

    private static Answer send(HttpRequest.Builder builder) throws IOException, InterruptedException {
        HttpRequest request = builder.timeout(PATIENCE).build();
        // The JDK's client can drop the answer on a reused connection as stray data. It asks again only for a GET.
        HttpClient client = request.method().equals("GET") ? READER : newClient();
        var response = client.send(request, BodyHandlers.ofString());
        return new Answer(response.statusCode(), response.body());
    }

    private static HttpClient newClient() {
        return HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    }
}
