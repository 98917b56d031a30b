package com.example.released;

import io.relaxedpools.spring.RelaxedPoolBuilder;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Lists the keys of the configuration metadata, each with its hinted values or an example. Runs on the release only. */
public final class ReleasedSettings {
    private static final String MAP = "java.util.Map<java.lang.String,";

    private ReleasedSettings() {}

    /** Takes the file to write. */
    public static void main(String[] args) throws Exception {
        Json metadata = metadata();
        Map<String, Setting> settings = new LinkedHashMap<>();
        for (Json property : metadata.at("properties").items()) {
            String key = property.at("name").text();
            String type = property.at("type").text();
            if (type.startsWith(MAP)) {
                String prefix = key + "." + (key.endsWith("queues") ? Application.QUEUE : Application.EXECUTOR) + ".";
                // The type of a map's values names its keys, which take what they take under relaxed.pool.
                for (RecordComponent component : Class.forName(type.substring(MAP.length(), type.length() - 1))
                        .getRecordComponents()) {
                    String name = component.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
                    List<String> values = Objects.requireNonNull(settings.get("relaxed.pool." + name))
                            .values();
                    settings.put(prefix + name, new Setting(prefix + name, values));
                }
            } else {
                // Numbers differ from the defaults, and grow so that each maximum exceeds the minimum before it.
                settings.put(key, new Setting(key, values(metadata, key, type, settings.size() + 1)));
            }
        }
        Files.write(
                Path.of(args[0]), settings.values().stream().map(Setting::line).toList());
    }

    private static Json metadata() throws IOException, URISyntaxException {
        Path jar = Path.of(RelaxedPoolBuilder.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        try (FileSystem files = FileSystems.newFileSystem(jar)) {
            return Json.parse(Files.readString(files.getPath("META-INF/spring-configuration-metadata.json")));
        }
    }

    private static List<String> values(Json metadata, String key, String type, int number) {
        List<String> values = new ArrayList<>();
        boolean otherValuesAllowed = true;
        for (Json hint : metadata.at("hints").items()) {
            if (hint.at("name").text().equals(key)) {
                hint.at("values")
                        .items()
                        .forEach(value -> values.add(value.at("value").text()));
                otherValuesAllowed = hint.at("providers").exists();
            }
        }
        if (otherValuesAllowed) {
            values.addAll(
                    switch (type) {
                        case "java.lang.Boolean" -> List.of("true", "false");
                        case "java.lang.Integer", "java.lang.String" -> List.of(String.valueOf(number));
                        case "java.time.Duration" -> List.of(number + "ms");
                        case "org.springframework.boot.actuate.endpoint.Access" ->
                            List.of("none", "read-only", "unrestricted");
                        default -> throw new IllegalArgumentException("no example of " + type + " for " + key);
                    });
        }
        return values;
    }
}
