package io.relaxedpools.spring.internal.settings;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.logging.LogFactory;
import org.springframework.boot.context.properties.bind.PlaceholdersResolver;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;

/**
 * Reads settings by Boot's relaxed names, and afterwards finds the keys under {@code relaxed} that nobody asked for.
 * Boot's binder would do neither for environment variables, and its errors do not say what is allowed.
 *
 * <p>An unknown environment variable may come from the platform, so it stops start-up only if it is within two letters
 * of a key. Any other is ignored, with a warning if it is in one of our sections and is not one that Kubernetes sets
 * for a service.
 */
final class PropertyReader {
    private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("relaxed");

    private final List<ConfigurationPropertySource> sources = new ArrayList<>();
    private final PlaceholdersResolver placeholders;
    /** Environment variables come last, so that a group takes its name from a file if it can. */
    private final List<WrittenProperty> written = new ArrayList<>();

    private final List<ConfigurationPropertyName> known = new ArrayList<>();

    PropertyReader(Environment environment) {
        this.placeholders = new PropertySourcesPlaceholdersResolver(environment);
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            sources.add(source);
            if (source instanceof IterableConfigurationPropertySource listed) {
                listed.stream()
                        .filter(ROOT::isAncestorOf)
                        .map(name -> new WrittenProperty(name, source))
                        .filter(entry -> !entry.isServiceLink())
                        .forEach(written::add);
            }
        }
        written.sort(Comparator.comparing(WrittenProperty::isVariable));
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
        return values.orElse(key, read(group, key));
    }

    /** A blank value counts as none. */
    <T> Optional<T> read(ConfigurationPropertyName group, Key<T> key) {
        ConfigurationPropertyName name = group.append(key.name);
        return (key.isList ? findList(name) : findValue(name)).map(property -> parse(key, name, property));
    }

    /** As in Boot, a list comes whole from the first source that has any of it. */
    private Optional<ConfigurationProperty> findList(ConfigurationPropertyName name) {
        List<WrittenProperty> items =
                written.stream().filter(entry -> entry.isItemOf(name)).toList();
        items.forEach(item -> known.add(item.name()));
        for (ConfigurationPropertySource source : sources) {
            List<ConfigurationProperty> parts = new ArrayList<>();
            find(source, name).ifPresent(parts::add);
            items.stream()
                    .filter(item -> item.source().equals(source))
                    .map(WrittenProperty::property)
                    .filter(Objects::nonNull)
                    .forEach(parts::add);
            if (!parts.isEmpty()) {
                String text = String.join(", ", parts.stream().map(this::text).toList());
                return Optional.of(
                        new ConfigurationProperty(name, text, parts.get(0).getOrigin()));
            }
        }
        return Optional.empty();
    }

    private Optional<ConfigurationProperty> findValue(ConfigurationPropertyName name) {
        return sources.stream()
                .flatMap(source -> find(source, name).stream())
                .findFirst()
                .filter(property -> !text(property).isBlank());
    }

    private Optional<ConfigurationProperty> find(ConfigurationPropertySource source, ConfigurationPropertyName name) {
        return Optional.ofNullable(source.getConfigurationProperty(name))
                .or(() -> written.stream()
                        .filter(entry -> entry.source().equals(source) && entry.sets(name))
                        .findFirst()
                        .map(WrittenProperty::property));
    }

    private String text(ConfigurationProperty property) {
        Object value = placeholders.resolvePlaceholders(property.getValue());
        // YAML reads 1e4 and 8.0 as floating point.
        return value instanceof Double number && number == number.longValue()
                ? Long.toString(number.longValue())
                : String.valueOf(value);
    }

    private <T> T parse(Key<T> key, ConfigurationPropertyName name, ConfigurationProperty from) {
        String text = text(from);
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
        for (WrittenProperty entry : written) {
            if (prefix.isAncestorOf(entry.name()) && groups.values().stream().noneMatch(g -> belongs(entry, g, keys))) {
                entry.group(depth, keys)
                        .ifPresent(name -> groups.put(
                                name,
                                entry.isVariable()
                                        ? ConfigurationPropertyName.adapt(parent + "." + name, '.')
                                        : entry.name().chop(depth + 1)));
            }
        }
        // Lets a mistyped parent be corrected even if nothing stands under the right one.
        keys.forEach(key -> known.add(prefix.append("[<name>]").append(key.name)));
        return groups;
    }

    private static boolean belongs(WrittenProperty entry, ConfigurationPropertyName group, List<Key<?>> keys) {
        return keys.stream().map(key -> group.append(key.name)).anyMatch(key -> entry.sets(key) || entry.isItemOf(key))
                || (!entry.isVariable() && (group.equals(entry.name()) || group.isAncestorOf(entry.name())));
    }

    /**
     * Call this after reading everything.
     *
     * @param wholePrefix whether to look beyond our own sections, at everything under {@code relaxed}
     */
    void refuseUnknownKeys(boolean wholePrefix) {
        for (WrittenProperty entry : written) {
            ConfigurationPropertyName name = entry.name();
            ConfigurationProperty property = entry.property();
            boolean inSection = known.stream().anyMatch(name.chop(2)::isAncestorOf);
            if (property == null
                    || !(wholePrefix || inSection)
                    || known.stream().anyMatch(entry::sets)
                    || isEmptyGroup(name, property)) {
                continue;
            }
            String problem = KeySuggestions.asWritten(name) + " is not a setting" + origin(property) + ".";
            // Any word of two letters is near to k.
            Optional<String> meant =
                    KeySuggestions.closest(name, known).filter(key -> !(entry.isVariable() && key.endsWith(".k")));
            if (meant.isPresent()) {
                throw new InvalidSettingException(problem, "Did you mean " + meant.get() + "?");
            }
            String fix = "Remove it, or use " + KeySuggestions.alternatives(name, known) + ".";
            if (!entry.isVariable()) {
                throw new InvalidSettingException(problem, fix);
            }
            // Platforms make up variables, which the user may be unable to remove.
            if (inSection) {
                LogFactory.getLog(RelaxedSettings.class).warn(problem + " It is ignored. " + fix);
            }
        }
    }

    private boolean isEmptyGroup(ConfigurationPropertyName name, ConfigurationProperty property) {
        Object value = property.getValue();
        boolean empty = value instanceof Map<?, ?> map
                ? map.isEmpty()
                : Objects.toString(value, "").isBlank();
        return empty && known.stream().anyMatch(name::isAncestorOf);
    }

    private static String origin(ConfigurationProperty property) {
        return property.getOrigin() == null ? "" : " (from " + property.getOrigin() + ")";
    }
}
