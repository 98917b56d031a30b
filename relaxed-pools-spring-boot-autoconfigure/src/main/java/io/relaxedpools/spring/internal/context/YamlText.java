package io.relaxedpools.spring.internal.context;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Nested settings as YAML for people to paste. SnakeYAML is optional in a Boot application. */
final class YamlText {
    /** What YAML 1.1 would not read as text. */
    private static final Set<String> WORDS = Set.of("y", "n", "yes", "no", "on", "off", "true", "false", "null");

    private final Map<String, YamlText> children = new LinkedHashMap<>();
    private @Nullable Object value;

    void put(List<String> path, Object leaf) {
        YamlText node = this;
        for (String key : path) {
            node = node.children.computeIfAbsent(key, any -> new YamlText());
        }
        node.value = leaf;
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        write(text, "");
        return text.toString();
    }

    private void write(StringBuilder text, String indent) {
        children.forEach((key, child) -> {
            text.append(indent).append(scalar(key)).append(':');
            text.append(child.value == null ? "" : " " + scalar(child.value)).append('\n');
            child.write(text, indent + "  ");
        });
    }

    private static String scalar(Object value) {
        if (!(value instanceof String text)
                || (text.matches("[A-Za-z][\\w-]*|\\d+m?s") && !WORDS.contains(text.toLowerCase(Locale.ROOT)))) {
            return value.toString();
        }
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c)) {
                quoted.append(String.format("\\x%02x", (int) c));
            } else {
                quoted.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return quoted.append('"').toString();
    }
}
