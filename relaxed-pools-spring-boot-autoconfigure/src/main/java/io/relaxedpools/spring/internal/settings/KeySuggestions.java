package io.relaxedpools.spring.internal.settings;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;

/** Works out which key a user may have meant. */
final class KeySuggestions {
    private static final String ANY_NAME = "<name>";
    private static final int MOST_SLIPS = 2;

    private KeySuggestions() {}

    /** Returns the name in lower case, without dots and dashes. */
    static String letters(ConfigurationPropertyName name) {
        return join(name, Form.UNIFORM, "");
    }

    static String asWritten(ConfigurationPropertyName name) {
        return join(name, Form.ORIGINAL, ".");
    }

    /** Returns the known key that is fewest slips of the finger away, if one is near. */
    static Optional<String> closest(ConfigurationPropertyName typed, List<ConfigurationPropertyName> known) {
        String ownName = typed.getNumberOfElements() > 3 ? typed.getElement(2, Form.ORIGINAL) : ANY_NAME;
        String letters = letters(typed);
        return known.stream()
                .filter(key -> !typed.isAncestorOf(key))
                .map(key -> asWritten(key).replace(ANY_NAME, ownName))
                .filter(key -> distance(letters, key) <= MOST_SLIPS)
                .min(Comparator.comparingInt(key -> distance(letters, key)));
    }

    /** Lists what may follow the longest beginning of the name that is right. */
    static String alternatives(ConfigurationPropertyName typed, List<ConfigurationPropertyName> known) {
        ConfigurationPropertyName parent = typed;
        while (known.stream().noneMatch(parent::isAncestorOf)) {
            parent = parent.getParent();
        }
        int depth = parent.getNumberOfElements();
        return "one of these under " + asWritten(parent) + ": "
                + known.stream()
                        .filter(parent::isAncestorOf)
                        .map(key -> key.getElement(depth, Form.ORIGINAL))
                        .distinct()
                        .collect(Collectors.joining(", "));
    }

    private static String join(ConfigurationPropertyName name, Form form, String separator) {
        return IntStream.range(0, name.getNumberOfElements())
                .mapToObj(index -> name.getElement(index, form))
                .collect(Collectors.joining(separator));
    }

    /** Levenshtein's distance, keeping one row of the table. */
    private static int distance(String typed, String key) {
        String wanted = letters(ConfigurationPropertyName.adapt(key, '.'));
        int[] row = IntStream.rangeClosed(0, wanted.length()).toArray();
        for (int i = 0; i < typed.length(); i++) {
            int diagonal = row[0];
            row[0] = i + 1;
            for (int j = 0; j < wanted.length(); j++) {
                int replace = diagonal + (typed.charAt(i) == wanted.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replace, 1 + Math.min(row[j], diagonal));
            }
        }
        return row[wanted.length()];
    }
}
