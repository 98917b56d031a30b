package io.relaxedpools.sample.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.sample.Http;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;

/** Follows each incident as an operator would: from the one alert that it raises to its cause at the endpoint. */
class IncidentsIT {
    /** Longer than any rule takes to fire, so that each wrong alert has had its chance. */
    private static final int MINUTES = 15;

    private static final int MOST_ROUNDS = 3_000;

    private static final ExecutorService CALLER = Executors.newSingleThreadExecutor();
    private static ConfigurableApplicationContext app;
    private static Http http;
    private static List<JsonNode> fired;

    @BeforeAll
    static void stageAll(@TempDir Path directory) throws Exception {
        app = SpringApplication.run(Incidents.class, "--spring.config.name=incidents");
        http = new Http(app.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
        Future<?> calls = CALLER.submit(() -> {
            for (int round = 0; round < MOST_ROUNDS; round++) {
                Incidents.call(app.getBean(Incidents.Shop.class), round);
                Thread.sleep(100);
            }
            return null;
        });
        try (Prometheus prometheus = new Prometheus(directory, http.port())) {
            String longEnough = "sum_over_time(up[1h]) >= " + MINUTES * Prometheus.SECONDS_A_MINUTE;
            await().atMost(Http.PATIENCE.multipliedBy(2))
                    .pollInterval(Duration.ofSeconds(1))
                    .until(() -> !prometheus.query(longEnough).isEmpty());
            fired = prometheus.query("max_over_time(ALERTS{alertstate=\"firing\"}[1h])");
        }
        assertThat(calls).isNotDone();
    }

    @AfterAll
    static void stop() {
        CALLER.shutdownNow();
        if (app != null) {
            app.close();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            applicationTaskExecutor | ''
            healthy                 | ''
            hang                    | RelaxedPoolStalled
            one-hangs               | RelaxedTaskStalled Shop.ship
            failures                | RelaxedTaskFailing Shop.charge
            timeouts                | RelaxedTaskTimingOut Shop.quote
            overload                | RelaxedPoolWaitingTimeHigh
            bounded-overload        | RelaxedPoolRejecting
            hot-key                 | RelaxedPoolHeldBack
            hot-key-auto            | RelaxedPoolHeldBack
            noisy-tenant            | RelaxedGroupShedding exports
            """)
    void eachRaisesItsAlertAndNoOther(String pool, String alert) {
        assertThat(alertsOf(pool)).isEqualTo(alert.isEmpty() ? List.of() : List.of(alert));
    }

    @Test
    void aFloodThatIsShedDoesNotHideAQuietMethodThatTimesOut() {
        assertThat(alertsOf("two-at-once"))
                .containsExactlyInAnyOrder(
                        "RelaxedGroupShedding exports",
                        "RelaxedTaskTimingOut Shop.print",
                        "RelaxedTaskTimingOut Shop.verify");
    }

    private static List<String> alertsOf(String pool) {
        return fired.stream()
                .map(series -> series.required("metric"))
                .filter(labels -> labels.required("name").asString().equals(pool))
                .map(labels -> (labels.required("alertname").asString() + " "
                                + labels.path("method").asString("")
                                + labels.path("group").asString(""))
                        .strip())
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hang         | /workers/7/method        | Shop.pay
            one-hangs    | /deepest/groups/0/name   | Shop.ship
            hot-key      | /deepest/keys/0/value    | hot-account
            hot-key      | /deepest/keys/0/method   | Shop.book
            hot-key-auto | /deepest/keys/0/value    | hot-account
            noisy-tenant | /deepest/tenants/0/value | noisy-tenant
            """)
    void theEndpointNamesTheCause(String pool, String field, String cause) throws Exception {
        JsonNode report = http.get("/actuator/relaxedpools/" + pool).json();
        assertThat(report.at(field).asString("")).as(report.toString()).isEqualTo(cause);
    }
}
