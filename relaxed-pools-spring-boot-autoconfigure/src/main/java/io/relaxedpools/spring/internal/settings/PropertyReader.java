package io.relaxedpools.spring.internal.settings;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.springframework.boot.context.properties.bind.PlaceholdersResolver;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Reads settings by Boot's relaxed names, and afterwards finds the keys under {@code relaxed} that nobody asked for.
 * Boot's binder would do neither for environment variables, and its errors do not say what is allowed.
 */
final class PropertyReader {
    private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("relaxed");

    private final Iterable<ConfigurationPropertySource> sources;
    private final PlaceholdersResolver placeholders;
    /** What the user wrote under {@code relaxed}; environment variables last, as they have lost case and dashes. */
    private final List<Written> written = new ArrayList<>();

    private final List<ConfigurationPropertyName> known = new ArrayList<>();

    private record Written(ConfigurationPropertyName name, ConfigurationPropertySource source) {
        boolean isVariable() {
            return source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
        }

        /** Whether this sets the given key, as {@code RELAXED_POOL_MAX_WORKERS} does with one element too many. */
        boolean sets(ConfigurationPropertyName key) {
            return name.equals(key)
                    || (KeySuggestions.letters(name).equals(KeySuggestions.letters(key))
                            && source.getConfigurationProperty(key) != null);
        }
    }

    PropertyReader(Environment environment) {
        this.sources = ConfigurationPropertySources.get(environment);
        this.placeholders = new PropertySourcesPlaceholdersResolver(environment);
        for (ConfigurationPropertySource source : sources) {
            if (source instanceof IterableConfigurationPropertySource listed) {
                listed.stream().filter(ROOT::isAncestorOf).forEach(name -> written.add(new Written(name, source)));
            }
        }
        written.sort(Comparator.comparing(Written::isVariable));
    }

    /** Returns the values that the group's keys have been given. */
    SettingValues read(ConfigurationPropertyName group, List<Key<?>> keys) {
        SettingValues values = SettingValues.NONE;
        for (Key<?> key : keys) {
            values = add(values, group, key);
        }
        return values;
    }

    private <T> SettingValues add(SettingValues values, ConfigurationPropertyName group, Key<T> key) {
        known.add(group.append(key.name));
        return read(group, key).map(value -> values.with(key, value)).orElse(values);
    }

    /** A blank value counts as none. */
    <T> Optional<T> read(ConfigurationPropertyName group, Key<T> key) {
        ConfigurationPropertyName name = group.append(key.name);
        for (ConfigurationPropertySource source : sources) {
            ConfigurationProperty property = source.getConfigurationProperty(name);
            if (property != null) {
                String text = String.valueOf(placeholders.resolvePlaceholders(property.getValue()));
                return text.isBlank() ? Optional.empty() : Optional.of(parse(key, name, text, property));
            }
        }
        return Optional.empty();
    }

    private static <T> T parse(Key<T> key, ConfigurationPropertyName name, String text, ConfigurationProperty from) {
        T value = key.tryParse(text);
        if (value == null) {
            String label = KeySuggestions.asWritten(name);
            throw new InvalidSettingException(
                    label + " cannot be '" + text + "'" + origin(from) + ".",
                    "Set " + label + " to " + key.allowed + ".");
        }
        return value;
    }

    /** Returns the groups directly under a parent such as {@code relaxed.executors}, by the names the user gave. */
    Map<String, ConfigurationPropertyName> groups(String parent, List<Key<?>> keys) {
        ConfigurationPropertyName prefix = ConfigurationPropertyName.of(parent);
        int depth = prefix.getNumberOfElements();
        Map<String, ConfigurationPropertyName> groups = new LinkedHashMap<>();
        for (Written entry : written) {
            if (prefix.isAncestorOf(entry.name) && groups.values().stream().noneMatch(g -> belongs(entry, g, keys))) {
                groups.put(entry.name.getElement(depth, Form.ORIGINAL), entry.name.chop(depth + 1));
            }
        }
        // Lets a mistyped parent be corrected even if nothing stands under the right one.
        keys.forEach(key -> known.add(prefix.append("[<name>]").append(key.name)));
        return groups;
    }

    private static boolean belongs(Written entry, ConfigurationPropertyName group, List<Key<?>> keys) {
        return group.equals(entry.name)
                || group.isAncestorOf(entry.name)
                || keys.stream().anyMatch(key -> entry.sets(group.append(key.name)));
    }

    /** Call this after reading everything. */
    void refuseUnknownKeys() {
        for (Written entry : written) {
            if (known.stream().anyMatch(entry::sets)) {
                continue;
            }
            ConfigurationProperty property = entry.source.getConfigurationProperty(entry.name);
            if (property == null || isEmptyGroup(entry.name, property)) {
                continue;
            }
            Optional<String> meant = KeySuggestions.closest(entry.name, known);
            // Platforms make up variables, such as RELAXED_APP_PORT for a Kubernetes service of that name.
            if (entry.isVariable() && meant.isEmpty() && !isInKnownSection(entry.name)) {
                continue;
            }
            throw new InvalidSettingException(
                    KeySuggestions.asWritten(entry.name) + " is not a setting" + origin(property) + ".",
                    meant.map(key -> "Did you mean " + key + "?")
                            .orElseGet(
                                    () -> "Remove it, or use " + KeySuggestions.alternatives(entry.name, known) + "."));
        }
    }

    private boolean isEmptyGroup(ConfigurationPropertyName name, ConfigurationProperty property) {
        Object value = property.getValue();
        boolean empty = value instanceof Map<?, ?> map
                ? map.isEmpty()
                : Objects.toString(value, "").isBlank();
        return empty && known.stream().anyMatch(name::isAncestorOf);
    }

    private boolean isInKnownSection(ConfigurationPropertyName name) {
        return known.stream().anyMatch(name.chop(2)::isAncestorOf);
    }

    private static String origin(ConfigurationProperty property) {
        return property.getOrigin() == null ? "" : " (from " + property.getOrigin() + ")";
    }
}
