package io.relaxedpools.spring.internal.settings;

import static io.relaxedpools.spring.Apps.APP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.relaxedpools.spring.Apps;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.task.NamedPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the keys that the code reads, the IDE metadata and the settings page in step. */
class MetadataTest {
    private final Map<String, Key<?>> keys = new HashMap<>();
    private final Map<String, JsonNode> properties = new HashMap<>();
    private final Map<String, List<String>> hints = new HashMap<>();

    MetadataTest() throws IOException {
        PoolKeys.OF_EXECUTOR.forEach(key -> keys.put("relaxed.pool." + key.name, key));
        TaskKeys.ALL.forEach(key -> keys.put("relaxed.task." + key.name, key));
        BackoffKeys.ALL.forEach(key -> keys.put("relaxed.backoff." + key.name, key));
        JsonNode metadata = new ObjectMapper()
                .readTree(Files.readString(Path.of("src/main/resources/META-INF/spring-configuration-metadata.json")));
        metadata.get("properties")
                .forEach(property -> properties.put(property.get("name").asText(), property));
        properties.keySet().removeIf(name -> name.startsWith("management."));
        metadata.get("hints").forEach(hint -> hints.put(hint.get("name").asText(), hint.findValuesAsText("value")));
    }

    @Test
    void theMetadataDescribesEveryKeyWithItsDefault() {
        assertThat(properties.keySet())
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                keys.keySet().stream(),
                                Stream.of(RelaxedSettings.EXECUTORS, RelaxedSettings.QUEUES, GroupSettings.GROUPS))
                        .toList());
        for (String name : keys.keySet()) {
            JsonNode property = properties.get(name);
            assertThat(property.get("description").asText())
                    .as(name)
                    .contains(property.has("defaultValue") ? "." : "Defaults to");
        }
    }

    @Test
    void theHintsAreAllowedValuesAndListEveryChoice() {
        hints.forEach((name, values) ->
                assertThat(values).allMatch(value -> keys.get(name).tryParse(value) != null));
        keys.forEach((name, key) -> {
            if (key.allowed.startsWith("one of ")) {
                assertThat(hints.get(name))
                        .as(name)
                        .containsExactlyInAnyOrder(
                                key.allowed.substring("one of ".length()).split(", ", 0));
            }
        });
    }

    @Test
    void theStatedDefaultsAreTheRealOnes() {
        String[] stated = properties.entrySet().stream()
                .filter(entry -> entry.getValue().has("defaultValue"))
                .map(entry -> entry.getKey() + "="
                        + entry.getValue().get("defaultValue").asText())
                .toArray(String[]::new);
        assertThat(stated).isNotEmpty();
        APP.run(unset -> APP.withPropertyValues(stated)
                .run(set -> assertThat(PoolReport.pool(NamedPool.of(Apps.managed(set))))
                        .isEqualTo(PoolReport.pool(NamedPool.of(Apps.managed(unset))))));
    }

    @Test
    void theTypesOfTheMapsHaveTheKeysOfTheirEntries() {
        Map.of(
                        ExecutorProperties.class,
                        PoolKeys.OF_EXECUTOR,
                        QueueProperties.class,
                        PoolKeys.OF_QUEUE,
                        GroupProperties.class,
                        GroupKeys.ALL)
                .forEach((type, expected) -> {
                    assertThat(type.getRecordComponents())
                            .extracting(part ->
                                    part.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
                            .containsExactlyElementsOf(
                                    expected.stream().map(key -> key.name).toList());
                    assertThat(properties.values())
                            .anyMatch(property -> property.get("type").asText().endsWith(type.getName() + ">"));
                });
    }

    @Test
    void theSettingsPageSaysWhatTheMetadataSays() throws IOException {
        List<String> rows = Files.readAllLines(Path.of("../docs/settings.md")).stream()
                .filter(line -> line.startsWith("| `relaxed."))
                .toList();
        assertThat(rows).hasSameSizeAs(properties.keySet());
        properties.forEach((name, property) -> {
            String byDefault = property.has("defaultValue")
                    ? "`" + property.get("defaultValue").asText() + "` "
                    : "";
            String start = "| `" + name + "` | " + byDefault + "| "
                    + property.get("description").asText();
            assertThat(rows)
                    .filteredOn(row -> row.startsWith(start))
                    .as(start)
                    .singleElement()
                    .matches(row -> hints.getOrDefault(name, List.of()).stream().allMatch(row::contains));
        });
    }
}
