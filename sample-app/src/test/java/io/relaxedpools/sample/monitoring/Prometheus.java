package io.relaxedpools.sample.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.sample.Http;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** A real Prometheus on the loopback interface, with the manual's rules. In them, a minute passes in three seconds. */
final class Prometheus implements AutoCloseable {
    static final int SECONDS_A_MINUTE = 3;

    private static final Pattern LISTENING = Pattern.compile("Listening on\" address=127\\.0\\.0\\.1:(\\d+)");

    private final Process process;
    private final Path log;

    /** @param target the port of the application to scrape */
    Prometheus(Path directory, int target) throws IOException {
        Files.writeString(directory.resolve("alerts.yml"), shortened(Files.readString(Queries.ALERTS)));
        Path settings = Files.writeString(directory.resolve("prometheus.yml"), """
                global: {scrape_interval: 1s, evaluation_interval: 1s}
                rule_files: [alerts.yml]
                scrape_configs:
                  - job_name: incidents
                    metrics_path: /actuator/prometheus
                    static_configs:
                      - targets: ["127.0.0.1:%d"]
                """.formatted(target));
        log = directory.resolve("prometheus.log");
        process = new ProcessBuilder(
                        "prometheus",
                        "--config.file=" + settings,
                        "--storage.tsdb.path=" + directory.resolve("data"),
                        "--web.listen-address=127.0.0.1:0")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    private static String shortened(String rules) {
        return Pattern.compile("\\b(\\d+)m\\b")
                .matcher(rules.replace("_seconds > 60", "_seconds > " + SECONDS_A_MINUTE))
                .replaceAll(minutes -> Integer.parseInt(minutes.group(1)) * SECONDS_A_MINUTE + "s");
    }

    /** Returns the series of the answer. */
    List<JsonNode> query(String promQl) throws IOException, InterruptedException {
        String started = await().atMost(Http.PATIENCE)
                .until(() -> Files.readString(log), text -> text.contains("Server is ready") || !process.isAlive());
        Matcher address = LISTENING.matcher(started);
        if (!address.find() || !process.isAlive()) {
            throw new IllegalStateException("Prometheus does not listen: " + started);
        }
        return new Http(Integer.parseInt(address.group(1)))
                .get("/api/v1/query?query=" + URLEncoder.encode(promQl, UTF_8))
                .json()
                .requiredAt("/data/result")
                .valueStream()
                .toList();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
