package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.relaxedpools.atomic.ContentionProfile;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A whole application, over HTTP on the loopback interface. */
class WebTest {
    private static final String POOL = "/actuator/relaxedpools/applicationTaskExecutor";
    private static ConfigurableApplicationContext app;

    @BeforeAll
    static void startWritable() {
        app = start(
                "management.endpoints.web.exposure.include=*",
                "management.endpoint.relaxedpools.access=unrestricted",
                "management.endpoint.health.show-details=always",
                "relaxed.pool.fair=true",
                "relaxed.executors.mail.algorithm=k-fifo",
                "relaxed.executors.mail.workers=2",
                "relaxed.executors.tuned.algorithm=k-fifo",
                "relaxed.queues.events.capacity=5");
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @Test
    void mvcRunsCallablesOnThePool() throws Exception {
        assertThat(get(send(app, "/callable", null)).body()).startsWith("relaxed-");
    }

    @Test
    void theScrapeHasEveryNameOnTheMetersPage() throws Exception {
        Apps.asyncThread(app);
        String scrape = get(send(app, "/actuator/prometheus", null)).body();
        List<String> names = Pattern.compile("\\| `((?:executor|relaxed)_\\w+)` \\|")
                .matcher(Files.readString(Path.of("../docs/meters.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(names).hasSize(28);
        for (String name : names) {
            assertThat(scrape).containsPattern("(?m)^" + name + "(_count)?\\{[^}]*name=\"applicationTaskExecutor\"");
        }
        assertThat(scrape).contains("relaxed_pool_size{algorithm=\"salsa\",name=\"events\"}");
        assertThat(json("/actuator/metrics/relaxed.pool.wait").at("/baseUnit").asText())
                .isEqualTo("seconds");
    }

    @Test
    void theEndpointShowsSettingsStateWorkersCpuAndFenceMode() throws Exception {
        Apps.asyncThread(app);
        JsonNode all = json("/actuator/relaxedpools");
        assertThat(all.at("/cpu/profile").asText())
                .isEqualTo(ContentionProfile.auto().name());
        assertThat(all.at("/pools/events/settings/capacity").asInt()).isEqualTo(5);
        JsonNode pool = json(POOL);
        assertThat(pool.at("/state").asText()).isEqualTo("running");
        assertThat(pool.at("/fenceMode").asText()).isIn("full", "membarrier");
        assertThat(pool.at("/settings/algorithm").asText()).isEqualTo("salsa");
        assertThat(pool.at("/workers/0/name").asText()).startsWith("relaxed-");
        assertThat(pool.at("/workers/0/completed").isNumber()).isTrue();
        assertThat(json("/actuator/health")
                        .at("/components/relaxedPools/status")
                        .asText())
                .isEqualTo("UP");
    }

    @Test
    void postsChangeAnExecutorUnderLoadWithoutLosingATask() throws Exception {
        RelaxedTaskExecutor mail = app.getBean("mail", RelaxedTaskExecutor.class);
        LongAdder ran = new LongAdder();
        AtomicBoolean done = new AtomicBoolean();
        Future<Long> load = executor(app).submit(() -> {
            long accepted = 0;
            while (!done.get()) {
                for (int i = 0; i < 100; i++, accepted++) {
                    mail.execute(ran::increment);
                }
                get(mail.submit(() -> {}));
            }
            return accepted;
        });
        try {
            await().until(() -> ran.sum() > 0);
            assertThat(change("{\"workers\": 40}")).contains("\"workers\":40", "\"maxWorkers\":40");
            assertThat(change("{\"capacity\": 5000, \"k\": 16}")).contains("\"capacity\":5000", "\"k\":16");
            assertThat(change("{\"workers\": 1, \"maxWorkers\": 1}")).contains("\"maxWorkers\":1,");
            assertThat(change("{\"capacity\": \"unbounded\"}")).contains("\"capacity\":\"unbounded\"");
        } finally {
            done.set(true);
        }
        long accepted = get(load);
        assertThat(mail.getRelaxedExecutor().awaitQuiescence(Apps.PATIENCE)).isTrue();
        assertThat(ran.sum()).isEqualTo(accepted);
    }

    @Test
    void aPostChangesAGroupOrSaysWhatIsWrong() throws Exception {
        Apps.asyncThread(app);
        String group = POOL + "/Jobs.call";
        assertThat(change(group, "{\"concurrency\": 2, \"rate\": \"6000/m\", \"maxWait\": \"1m\"}"))
                .contains("\"concurrency\":2,", "\"rate\":\"6000/m\"", "\"maxWait\":\"1m\"");
        assertThat(get(send(app, group, "{\"concurrency\": 3, \"weight\": 0}")).body())
                .contains("weight must be a whole number from 1 to 1000, but was '0'");
        assertThat(json(POOL).at("/groups/Jobs.call/settings/concurrency").asInt())
                .isEqualTo(2);
        assertThat(status(app, group, "{}")).isEqualTo(400);
        assertThat(status(app, POOL + "/nobody", "{\"weight\": 2}")).isEqualTo(404);
        assertThat(status(app, POOL + "/(ungrouped)", "{\"weight\": 2}")).isEqualTo(404);
        assertThat(change(group, "{\"concurrency\": \"off\", \"rate\": \"off\", \"maxWait\": \"off\"}"))
                .contains("\"concurrency\":\"unbounded\"", "\"rate\":\"off\"", "\"maxWait\":\"off\"");
    }

    @Test
    void postsSwitchWorkersAndKToAndFromAuto() throws Exception {
        String tuned = "/actuator/relaxedpools/tuned";
        assertThat(change(tuned, "{\"workers\": 3, \"k\": 4}")).contains("\"workers\":3,", "\"threads\":\"platform\"");
        assertThat(json(tuned).has("sizing")).isFalse();

        assertThat(change(tuned, "{\"workers\": \"auto\", \"k\": \"auto\"}"))
                .contains("\"workers\":\"auto\"", "\"maxWorkers\":256", "\"k\":\"auto\"");
        assertThat(change(tuned, "{\"workers\": 5, \"k\": 8}"))
                .contains("\"workers\":5,", "\"maxWorkers\":5,", "\"k\":8");

        change(tuned, "{\"workers\": \"auto\"}");
        assertThat(change(tuned, "{\"maxWorkers\": 2}")).contains("\"workers\":\"auto\"", "\"maxWorkers\":2,");
        assertThat(json(tuned).at("/sizing/target").asInt()).isEqualTo(2);
        assertThat(json(tuned).at("/sizing/reason").asText()).contains("2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"workers": 0}                     | workers must be a whole number from 1 to 32767
            {"workers": 1.5}                   | workers must be
            {"workers": "many"}                | workers must be
            {"workers": 9, "maxWorkers": 2}    | maxWorkers must be from 9
            {"capacity": 3, "maxWorkers": 1}   | maxWorkers must be from
            {"workers": 20, "capacity": -1}    | capacity must be
            {"workers": 20, "k": 4}            | only to k-fifo
            {"workers": "auto", "k": "auto"}   | only to k-fifo
            {"maxWorkers": "auto"}             | maxWorkers must be
            {"wrokers": 20}                    | at least one of workers
            """)
    void aBadValueGets400AndChangesNothing(String body, String reason) throws Exception {
        JsonNode before = json(POOL).get("settings");
        HttpResponse<String> response = get(send(app, POOL, body));
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.body()).contains(reason);
        assertThat(json(POOL).get("settings")).isEqualTo(before);
    }

    @Test
    void anUnknownNameGets404AndAQueueCannotChange() throws Exception {
        String change = "{\"capacity\": 1}";
        assertThat(status(app, "/actuator/relaxedpools/nobody", null)).isEqualTo(404);
        assertThat(status(app, "/actuator/relaxedpools/nobody", change)).isEqualTo(404);
        assertThat(status(app, "/actuator/relaxedpools/events", change)).isEqualTo(400);
    }

    @Test
    void theEndpointExistsOnlyIfExposed() {
        APP.run(context -> assertThat(context).doesNotHaveBean("relaxedPoolsEndpoint"));
    }

    @Test
    void theEndpointIsReadOnlyByDefaultAndRequestsSubmitDuringGracefulShutdown() throws Exception {
        try (ConfigurableApplicationContext other = start("management.endpoints.web.exposure.include=relaxedpools")) {
            assertThat(status(other, POOL, null)).isEqualTo(200);
            assertThat(status(other, POOL, "{\"workers\": 2}")).isEqualTo(405);

            Site site = other.getBean(Site.class);
            CompletableFuture<HttpResponse<String>> late = send(other, "/late", null);
            site.gate.awaitArrivals(1);
            Thread closer = new Thread(other::close);
            closer.start();
            try {
                await().until(() -> Thread.getAllStackTraces().keySet().stream()
                        .anyMatch(thread -> thread.getName().equals("tomcat-shutdown")));
            } finally {
                site.gate.open();
            }
            assertThat(get(late).body()).startsWith("relaxed-");
            closer.join();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "management.endpoint.relaxedpools.enabled=true",
                "management.endpoints.access.default=unrestricted",
                "management.endpoints.enabled-by-default=true"
            })
    void theManualNamesEachKeyThatOpensTheEndpointForWriting(String key) throws Exception {
        assertThat(Files.readString(Path.of("../docs/meters.md"))).contains("`" + key + "`");
        String exposed = "management.endpoints.web.exposure.include=relaxedpools";
        try (ConfigurableApplicationContext open = start(exposed, key);
                ConfigurableApplicationContext capped =
                        start(exposed, key, "management.endpoints.access.max-permitted=read-only")) {
            assertThat(status(open, POOL, "{\"workers\": 2}")).isEqualTo(200);
            assertThat(status(capped, POOL, "{\"workers\": 2}")).isEqualTo(405);
        }
    }

    private static String change(String body) throws Exception {
        return change("/actuator/relaxedpools/mail", body);
    }

    private static String change(String path, String body) throws Exception {
        HttpResponse<String> response = get(send(app, path, body));
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return new ObjectMapper().readTree(response.body()).get("settings").toString();
    }

    private static JsonNode json(String path) throws Exception {
        return new ObjectMapper().readTree(get(send(app, path, null)).body());
    }

    private static int status(ApplicationContext context, String path, String body) throws Exception {
        return get(send(context, path, body)).statusCode();
    }

    /** Sends a GET, or a POST if there is a body. */
    private static CompletableFuture<HttpResponse<String>> send(ApplicationContext context, String path, String body) {
        String port = context.getEnvironment().getRequiredProperty("local.server.port");
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
        if (body != null) {
            request.header("Content-Type", "application/json").POST(HttpRequest.BodyPublishers.ofString(body));
        }
        // A new client each time: the JDK's can drop the answer on a reused connection as stray data.
        return HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .build()
                .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private static ConfigurableApplicationContext start(String... properties) {
        return new SpringApplicationBuilder(Site.class)
                .properties("server.address=127.0.0.1", "server.port=0", "spring.main.banner-mode=off")
                .properties(properties)
                .run();
    }

    @EnableAutoConfiguration
    @Import(Apps.AsyncApp.class)
    @RestController
    static class Site {
        final Apps.Gate gate = new Apps.Gate();
        private final ApplicationContext context;

        Site(ApplicationContext context) {
            this.context = context;
        }

        @GetMapping("/callable")
        Callable<String> callable() {
            return Apps::threadName;
        }

        @GetMapping("/late")
        String late() throws Exception {
            gate.run();
            return Apps.asyncThread(context);
        }
    }
}
