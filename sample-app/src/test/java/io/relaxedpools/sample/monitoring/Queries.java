package io.relaxedpools.sample.monitoring;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The PromQL in the files that users import. */
final class Queries {
    static final Path ALERTS = Path.of("../docs/monitoring/alerts.yml");
    private static final Path DASHBOARD = Path.of("../docs/monitoring/dashboard.json");

    private Queries() {}

    static List<String> ofAlerts() throws IOException {
        Object rules = new Yaml().load(Files.readString(ALERTS));
        JsonNode tree = JsonMapper.shared().valueToTree(rules);
        return tree.findValuesAsString("expr");
    }

    static List<String> ofPanels() {
        return JsonMapper.shared().readTree(DASHBOARD).findValuesAsString("expr");
    }

    /** Returns the series from which the dashboard's variables take their values. */
    static List<String> ofVariables() {
        return JsonMapper.shared().readTree(DASHBOARD).get("templating").findValuesAsString("query").stream()
                .filter(query -> query.startsWith("label_values("))
                .map(query -> query.substring(query.indexOf('(') + 1, query.lastIndexOf(',')))
                .toList();
    }
}
