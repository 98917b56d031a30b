package io.relaxedpools.spring.internal.settings;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.StringUtils;

/**
 * A name under {@code relaxed} that some source has. An environment variable has lost its case and cannot tell a dot
 * from a dash, so it is matched by its letters alone.
 */
record WrittenProperty(ConfigurationPropertyName name, ConfigurationPropertySource source) {
    /** The endings of the variables that Kubernetes and Docker define for a service. */
    private static final Pattern SERVICE_LINK =
            Pattern.compile(".*\\.(service\\.host|service\\.port(\\..+)?|port|port\\.\\d+\\.(tcp|udp|sctp)(\\..+)?)");

    boolean isVariable() {
        return source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
    }

    boolean isServiceLink() {
        return isVariable()
                && SERVICE_LINK
                        .matcher(KeySuggestions.asWritten(name).toLowerCase(Locale.ROOT))
                        .matches();
    }

    @Nullable
    ConfigurationProperty property() {
        return source.getConfigurationProperty(name);
    }

    boolean sets(ConfigurationPropertyName key) {
        return name.equals(key)
                || (KeySuggestions.letters(name).equals(KeySuggestions.letters(key))
                        && (isVariable() || source.getConfigurationProperty(key) != null));
    }

    /** Returns whether this is one element of the list that the key has. */
    boolean isItemOf(ConfigurationPropertyName key) {
        return isItem() && KeySuggestions.letters(name.getParent()).equals(KeySuggestions.letters(key));
    }

    private boolean isItem() {
        return name.isNumericIndex(name.getNumberOfElements() - 1);
    }

    /**
     * Returns the name of the group that this is in, which begins at the given element. In a variable, it is the words
     * before the key, so that {@code MAIL_SENDER_MAX_WORKERS} gives {@code mailSender}; one without a key has no group.
     */
    Optional<String> group(int first, List<Key<?>> keys) {
        if (!isVariable()) {
            return Optional.of(name.getElement(first, Form.ORIGINAL));
        }
        StringBuilder group = new StringBuilder();
        for (int last = first; last < name.getNumberOfElements() - 1; last++) {
            String word = name.getElement(last, Form.UNIFORM);
            group.append(last == first ? word : StringUtils.capitalize(word));
            String rest = KeySuggestions.letters((isItem() ? name.getParent() : name).subName(last + 1));
            if (keys.stream().anyMatch(key -> key.name.replace("-", "").equals(rest))) {
                return Optional.of(group.toString());
            }
        }
        return Optional.empty();
    }
}
