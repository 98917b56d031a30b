package io.relaxedpools.sample.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

class PromtoolIT {

    @Test
    void theAlertRulesAreValid() throws Exception {
        assertThat(promtool("check", Queries.ALERTS)).contains("11 rules found");
    }

    @Test
    void eachAlertFiresForItsTroubleAndForNothingElse() throws Exception {
        assertThat(promtool("test", Path.of("src/test/promtool/alerts-test.yml")))
                .contains("SUCCESS")
                .doesNotContain("WARNING");
    }

    @Test
    void theDashboardsQueriesAreValidPromQl(@TempDir Path directory) throws Exception {
        List<String> queries = Stream.concat(Queries.ofPanels().stream(), Queries.ofVariables().stream())
                .map(query -> query.replace("$__rate_interval", "1m"))
                .distinct()
                .toList();
        List<Map<String, String>> rules = queries.stream()
                .map(query -> Map.of("record", "query" + queries.indexOf(query), "expr", query))
                .toList();
        Path file = directory.resolve("rules.json");
        JsonMapper.shared().writeValue(file, Map.of("groups", List.of(Map.of("name", "dashboard", "rules", rules))));

        assertThat(promtool("check", file)).contains(queries.size() + " rules found");
    }

    private static String promtool(String verb, Path file) throws IOException, InterruptedException {
        Process process = new ProcessBuilder("promtool", verb, "rules", file.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
