package io.relaxedpools.spring.internal.settings;

import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.NumberUtils;

/**
 * One setting: its name within its group, and how to read its value. Configuration files, the builder and the endpoint
 * all go through it, so they allow the same values and say so in the same words.
 *
 * @param <T> the type of the value
 */
public final class Key<T> {
    public final String name;
    /** Completes "must be". */
    public final String allowed;
    /** Returns null, or throws, for a value that is not allowed. */
    private final Function<String, @Nullable T> parser;

    /** Whether it may be written as a list, whose items the parser gets with commas between them. */
    final boolean isList;

    private Key(String name, String allowed, Function<String, @Nullable T> parser) {
        this(name, allowed, parser, false);
    }

    private Key(String name, String allowed, Function<String, @Nullable T> parser, boolean isList) {
        this.isList = isList;
        this.name = name;
        this.allowed = allowed;
        this.parser = parser;
    }

    static <V> Key<V> of(String name, String allowed, Function<String, @Nullable V> parser) {
        return new Key<>(name, allowed, parser);
    }

    /** Also reads YAML's brackets and quotes, as they arrive when a list is pasted into a properties file. */
    static Key<List<String>> list(String name, String allowed, Function<String, @Nullable String> item) {
        return new Key<>(
                name,
                allowed,
                text -> {
                    List<String> items = new ArrayList<>();
                    for (String word : text.split("[\\s,;\\[\\]\"']+", -1)) {
                        String parsed = word.isEmpty() ? word : item.apply(word);
                        if (parsed == null) {
                            return null;
                        }
                        items.add(parsed);
                    }
                    items.removeIf(String::isEmpty);
                    return items;
                },
                true);
    }

    static Key<String> text(String name) {
        return new Key<>(name, "text", text -> text);
    }

    public static Key<Boolean> flag(String name) {
        return new Key<>(name, "true or false", text -> switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "true", "on", "yes", "1" -> true;
            case "false", "off", "no", "0" -> false;
            default -> null;
        });
    }

    static Key<Integer> number(String name, int min, int max) {
        return new Key<>(
                name,
                "a whole number from " + min + " to " + max,
                text -> only(wholeNumber(text), value -> value >= min && value <= max));
    }

    /** For a key of Boot's: takes a greater number as {@code max}. */
    static Key<Integer> cappedNumber(String name, int min, int max) {
        return new Key<>(
                name,
                number(name, min, max).allowed,
                text -> only(Math.min(max, wholeNumber(text)), value -> value >= min));
    }

    /** Reads what Boot's binder does, and digits grouped by underscores. */
    private static Integer wholeNumber(String text) {
        return NumberUtils.parseNumber(text.replace("_", ""), Integer.class);
    }

    static Key<Duration> anyDuration(String name) {
        return duration(name, "a duration, such as 500ms or 30s", value -> true);
    }

    static Key<Duration> duration(String name) {
        return duration(name, "a duration of zero or more, such as 500ms or 30s", value -> !value.isNegative());
    }

    static Key<Duration> duration(String name, String allowed, Predicate<Duration> valid) {
        return new Key<>(name, allowed, text -> only(DurationStyle.detectAndParse(text.strip()), valid));
    }

    static <E extends Enum<E>> Key<E> choice(String name, E[] values) {
        return choice(name, Arrays.asList(values), Key::spell);
    }

    static <V> Key<V> choice(String name, List<V> values, Function<V, String> spelling) {
        return new Key<>(
                name,
                "one of " + String.join(", ", values.stream().map(spelling).toList()),
                text -> values.stream()
                        .filter(value -> sameWord(text, spelling.apply(value)))
                        .findFirst()
                        .orElse(null));
    }

    /** Also allows a word, which stands for the given value. YAML reads the word {@code off} as false. */
    Key<T> or(String word, T value) {
        return new Key<>(
                name,
                allowed + ", or " + word,
                text -> sameWord(text, word) || (word.equals("off") && text.equals("false"))
                        ? value
                        : parser.apply(text));
    }

    /** Returns null if the text is not an allowed value. */
    @Nullable
    T tryParse(String text) {
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException | ArithmeticException e) {
            return null;
        }
    }

    /** Throws for text that is not allowed, and calls the setting by the given label. */
    public T parse(String label, String text) {
        T value = tryParse(text);
        if (value == null) {
            throw new IllegalArgumentException(label + " must be " + allowed + ", but was '" + text + "'");
        }
        return value;
    }

    /** Returns a constant's name as it is written in configuration, such as {@code k-fifo}. */
    public static String spell(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns a duration such as {@code 1m30s} or {@code 0.25s}. */
    public static String spell(Duration duration) {
        return duration.toString().substring("PT".length()).toLowerCase(Locale.ROOT);
    }

    static boolean sameWord(String typed, String word) {
        // Boot reads a .properties file as Latin-1, so an accent saved as UTF-8 arrives as two characters.
        String reread = new String(typed.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
        return plain(typed).equals(plain(word)) || plain(reread).equals(plain(word));
    }

    /** Drops case, accents and separators. */
    private static String plain(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFD)
                .replaceAll("[^\\p{L}\\p{N}]", "")
                .toLowerCase(Locale.ROOT);
    }

    private static <V> @Nullable V only(V value, Predicate<V> valid) {
        return valid.test(value) ? value : null;
    }
}
