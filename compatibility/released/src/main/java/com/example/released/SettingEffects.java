package com.example.released;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Starts applications with every value of every setting, and reads back what it did. An ignored key shows that way. */
final class SettingEffects {
    private static final String BACKOFF = "relaxed.backoff.";

    private SettingEffects() {}

    static List<String> find(List<Setting> settings) throws Exception {
        List<String> found = new ArrayList<>();
        for (Map<String, String> run : runs(settings)) {
            try (Application app = Application.start(run.entrySet().stream()
                    .map(entry -> entry.getKey() + "=" + entry.getValue())
                    .toList())) {
                for (Map.Entry<String, String> entry : run.entrySet()) {
                    effect(app, entry.getKey(), entry.getValue())
                            .ifPresent(effect -> found.add(
                                    "setting " + entry.getKey() + "=" + entry.getValue() + " gives " + effect));
                }
            }
        }
        for (Setting setting : settings) {
            for (String value : setting.values()) {
                String start = "setting " + setting.key() + "=" + value + " ";
                Expect.that(found.stream().anyMatch(line -> line.startsWith(start)), start + "shows no effect");
            }
        }
        return found;
    }

    /**
     * A key that can switch a part off, or excludes another, runs alone. The others run together, as often as one of them
     * has values.
     */
    private static List<Map<String, String>> runs(List<Setting> settings) {
        List<Map<String, String>> runs = new ArrayList<>();
        List<Setting> together = new ArrayList<>();
        for (Setting setting : settings) {
            if (Stream.of(".enabled", ".access", ".threads").anyMatch(setting.key()::endsWith)) {
                setting.values().forEach(value -> runs.add(Map.of(setting.key(), value)));
            } else {
                together.add(setting);
            }
        }
        int count = together.stream()
                .mapToInt(setting -> setting.values().size())
                .max()
                .orElseThrow();
        for (int i = 0; i < count; i++) {
            Map<String, String> run = new LinkedHashMap<>();
            for (Setting setting : together) {
                run.put(setting.key(), setting.values().get(i % setting.values().size()));
            }
            runs.add(run);
        }
        return runs;
    }

    private static Optional<String> effect(Application app, String key, String value) throws Exception {
        if (key.startsWith(BACKOFF)) {
            // What these two choose depends on the machine and its load, so only a refusal shows.
            boolean automatic = value.equals("auto") || value.equals("calibrate");
            return automatic ? Optional.of("a start") : backoff(app, key.substring(BACKOFF.length()));
        }
        if (key.startsWith("management.health.")) {
            return Optional.of(presence(app.get("health").at("components", "relaxedPools")));
        }
        if (key.startsWith("management.endpoint.")) {
            String route = "relaxedpools/" + Application.EXECUTOR;
            return Optional.of("GET " + app.statusOfGet(route) + ", POST "
                    + app.post(route, "{\"workers\": 2}").statusCode());
        }
        if (key.equals("relaxed.task.meters")) {
            app.context().getBean(Application.Job.class).run().get();
            return Optional.of(
                    Names.meters(app.context()).anyMatch(meter -> meter.contains("method")) ? "some" : "none");
        }
        String name = key.startsWith("relaxed.pool.") ? Application.MAIN : key.split("\\.", -1)[2];
        Json pool = app.get("relaxedpools").at("pools", name);
        if (key.endsWith(".enabled")) {
            return Optional.of(presence(pool));
        }
        return Optional.of(key.endsWith(".fence") ? pool.at("fenceMode") : pool.at("settings", lastWord(key)))
                .filter(Json::exists)
                .map(Json::text);
    }

    /** A policy's parameter has an effect only while that policy is chosen. */
    private static Optional<String> backoff(Application app, String key) throws ReflectiveOperationException {
        if (key.equals("profile")) {
            return Optional.of(app.context().getBean(ContentionProfile.class).name());
        }
        ContentionPolicy policy = app.context().getBean(ContentionPolicy.class);
        String kind = policy.kind().name().toLowerCase(Locale.ROOT).replace('_', '-');
        if (key.equals("policy")) {
            return Optional.of(kind);
        }
        if (!key.startsWith(kind + ".")) {
            return Optional.empty();
        }
        Class<?> type = switch (policy.kind()) {
            case CONSTANT -> ContentionPolicy.Constant.class;
            case EXPONENTIAL -> ContentionPolicy.Exponential.class;
            case TIME_SLICE -> ContentionPolicy.TimeSlice.class;
            case MCS -> ContentionPolicy.Mcs.class;
            case ARRAY -> ContentionPolicy.ArrayBased.class;
            case NONE -> ContentionPolicy.class;
        };
        return Optional.of(String.valueOf(type.getMethod(lastWord(key)).invoke(policy)));
    }

    private static String presence(Json json) {
        return json.exists() ? "present" : "absent";
    }

    /** Turns {@code relaxed.pool.max-workers} into {@code maxWorkers}. */
    private static String lastWord(String key) {
        return Pattern.compile("-(.)")
                .matcher(key.substring(key.lastIndexOf('.') + 1))
                .replaceAll(match -> match.group(1).toUpperCase(Locale.ROOT));
    }
}
