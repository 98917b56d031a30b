package io.relaxedpools.sample.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.sample.OverHttp;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.test.context.TestPropertySource;

@TestPropertySource(properties = "relaxed.pool.fair=true")
class ScrapeTest extends OverHttp {
    private static final Pattern NOT_A_METRIC = Pattern.compile(
            "\"[^\"]*\"|\\{[^}]*}|\\[[^\\]]*]|(\\w+ by|\\w+ without|ignoring|on) \\([^)]*\\)|\\w+\\(|\\b(and|or|unless|offset|bool|ALERTS|relaxed_pool:waits_long)\\b");
    private static final Pattern NAME = Pattern.compile("\\b[A-Za-z_][\\w:]*");

    static Stream<String> queries() throws IOException {
        return Stream.of(Queries.ofAlerts(), Queries.ofPanels(), Queries.ofVariables())
                .flatMap(queries -> assertThat(queries).isNotEmpty().actual().stream());
    }

    @ParameterizedTest
    @MethodSource("queries")
    void everyMetricInAQueryIsInARealScrapeWithThePoolsName(String query) throws Exception {
        // A method has its meters from its first call.
        http.postLog(http.get("/access.log").body().getBytes(StandardCharsets.UTF_8));
        List<String> scraped = http.get("/actuator/prometheus")
                .body()
                .lines()
                .filter(line -> line.matches("\\w+\\{(.*,)?name=\"applicationTaskExecutor\".*"))
                .map(line -> line.substring(0, line.indexOf('{')))
                .toList();

        assertThat(metricsIn(query)).isNotEmpty().isSubsetOf(scraped);
    }

    @Test
    void noMetricInAQueryIsOverlooked() {
        assertThat(
                        metricsIn(
                                "sum by (name) (rate(one{job=~\"$job\"}[5m])) / two > 10 and ignoring (a) sum without (b) (max(three_total))"))
                .containsExactly("one", "two", "three_total");
    }

    private static List<String> metricsIn(String query) {
        return NAME.matcher(NOT_A_METRIC.matcher(query).replaceAll(" "))
                .results()
                .map(MatchResult::group)
                .toList();
    }
}
