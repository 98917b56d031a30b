package io.relaxedpools.spring.internal.settings;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;

/**
 * What {@code relaxed.groups} says.
 *
 * @param byName the groups, by their names as written
 * @param patterns their methods and classes, as in {@code Mailer.send} and {@code Mailer.*}, each with its group's name
 */
public record GroupSettings(Map<String, SettingValues> byName, Map<String, String> patterns) {
    public static final String GROUPS = "relaxed.groups";

    /** Throws {@link InvalidSettingException} for a wrong value, or a method that two groups have. */
    public static GroupSettings read(Environment environment) {
        return read(new PropertyReader(environment));
    }

    static GroupSettings read(PropertyReader reader) {
        Map<String, SettingValues> byName = new LinkedHashMap<>();
        Map<String, String> patterns = new LinkedHashMap<>();
        reader.groups(GROUPS, GroupKeys.ALL).forEach((name, group) -> {
            SettingValues values = reader.read(group, GroupKeys.ALL);
            byName.put(name, values);
            for (String pattern : values.get(GroupKeys.METHODS).orElse(List.of())) {
                patterns.forEach((other, owner) -> checkApart(pattern, name, other, owner));
                patterns.put(pattern, name);
            }
        });
        return new GroupSettings(Collections.unmodifiableMap(byName), Collections.unmodifiableMap(patterns));
    }

    private static void checkApart(String pattern, String group, String other, String owner) {
        boolean overlap = pattern.equals(other) || pattern.equals(allOf(other)) || other.equals(allOf(pattern));
        if (overlap && !group.equals(owner)) {
            throw new InvalidSettingException(
                    label(owner) + " has " + other + " and " + label(group) + " has " + pattern
                            + ", but a method can be in only one group.",
                    "Remove one of the two, or list the class's methods one by one.");
        }
    }

    public static String label(String group) {
        return GROUPS + "." + group + ".methods";
    }

    /** Returns the pattern of the class of a method or a pattern. */
    public static String allOf(String method) {
        return method.substring(0, method.lastIndexOf('.') + 1) + "*";
    }

    /** Takes a method as in {@code Mailer.send}, and returns the name of the group that lists it. */
    public @Nullable String groupOf(String method) {
        return patterns.getOrDefault(method, patterns.get(allOf(method)));
    }

    /** Returns the name of the group that is meant, whatever the case and the dashes, if there is one. */
    public @Nullable String find(String name) {
        return byName.containsKey(name)
                ? name
                : byName.keySet().stream()
                        .filter(known -> Key.sameWord(name, known))
                        .findFirst()
                        .orElse(null);
    }

    public SettingValues valuesOf(String name) {
        return byName.getOrDefault(find(name), SettingValues.NONE);
    }

    public Collection<String> names() {
        return byName.keySet();
    }
}
