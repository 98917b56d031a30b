package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.internal.spi.Engine.Rate;
import io.relaxedpools.internal.spi.Engine.Rules;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;

/** The settings of a group, and how they become its rules. */
public final class GroupKeys {
    private static final String OFF = "off";
    private static final Rate NO_RATE = new Rate(0, Duration.ZERO);
    private static final Pattern RATE_TEXT =
            Pattern.compile("(\\d{1,10}(?:\\.\\d{1,6})?) *(?:/|per) *(\\d{1,9})? *([a-z]+)");
    private static final Map<String, Duration> UNITS = Map.of(
            "ms", Duration.ofMillis(1),
            "s|secs?|seconds?", Duration.ofSeconds(1),
            "m|mins?|minutes?", Duration.ofMinutes(1),
            "h|hrs?|hours?", Duration.ofHours(1),
            "d|days?", Duration.ofDays(1));
    /** A package, a class, and a method or a star. */
    private static final Pattern METHOD = Pattern.compile(
            "(?:\\S*[.$])?([\\p{L}\\p{N}_]++)(?:\\.|#|::)" + "(\\*|[\\p{L}\\p{N}_$]++)(?:\\((?:\\.\\.)?\\))?");

    static final Key<List<String>> METHODS = Key.list(
            "methods", "a list of methods such as Mailer.send, or of classes such as Mailer.*", GroupKeys::pattern);
    public static final Key<Integer> WEIGHT = Key.number("weight", 1, Rules.MOST_WEIGHT);
    public static final Key<Integer> CONCURRENCY = Key.number("concurrency", 1, Rules.UNLIMITED)
            .or("auto", Rules.AUTO)
            .or("unbounded", Rules.UNLIMITED)
            .or(OFF, Rules.UNLIMITED);
    public static final Key<Rate> RATE = Key.of(
                    "rate",
                    "a number of calls above zero and their period, such as 100/s, 600/m or 5/10s",
                    GroupKeys::rate)
            .or(OFF, NO_RATE);
    public static final Key<Duration> MAX_WAIT = limit("max-wait");
    public static final Key<Duration> TIMEOUT = limit("timeout");
    public static final Key<Duration> RUN_TIMEOUT = limit("run-timeout");

    /** The keys that can change while an executor runs. */
    public static final List<Key<?>> LIVE =
            List.of(WEIGHT, CONCURRENCY, RATE, PoolKeys.CAPACITY, MAX_WAIT, TIMEOUT, RUN_TIMEOUT);

    static final List<Key<?>> ALL = all();

    private GroupKeys() {}

    private static List<Key<?>> all() {
        List<Key<?>> all = new ArrayList<>(LIVE);
        all.add(0, METHODS);
        return List.copyOf(all);
    }

    private static Key<Duration> limit(String name) {
        return Key.duration(name, TaskKeys.TIMEOUT.allowed, value -> value.compareTo(Duration.ZERO) > 0)
                .or(OFF, Duration.ZERO);
    }

    /** Returns it as in the {@code method} tag. A name with a small letter before the star is a package. */
    private static @Nullable String pattern(String text) {
        Matcher matcher = METHOD.matcher(text);
        boolean valid =
                matcher.matches() && !Character.isLowerCase(matcher.group(1).charAt(0));
        return valid ? matcher.group(1) + "." + matcher.group(2) : null;
    }

    private static @Nullable Rate rate(String text) {
        Matcher matcher = RATE_TEXT.matcher(text.strip().replace("_", "").toLowerCase(Locale.ROOT));
        if (!matcher.matches()) {
            return null;
        }
        BigDecimal calls = new BigDecimal(matcher.group(1)).stripTrailingZeros();
        int decimals = Math.max(0, calls.scale());
        long units = matcher.group(2) == null ? 1 : Long.parseLong(matcher.group(2));
        return UNITS.entrySet().stream()
                .filter(unit -> matcher.group(3).matches(unit.getKey()))
                .map(unit -> new Rate(
                        calls.movePointRight(decimals).longValueExact(),
                        unit.getValue()
                                .multipliedBy(
                                        units * BigDecimal.TEN.pow(decimals).longValueExact())))
                .filter(rate ->
                        rate.calls() > 0 && !rate.per().isZero() && rate.per().compareTo(Rules.LONGEST_PERIOD) <= 0)
                .findFirst()
                .orElse(null);
    }

    /** Returns a rate as it can be written, such as {@code 100/s} or {@code 5/10s}. */
    public static String spell(@Nullable Rate rate) {
        if (rate == null) {
            return OFF;
        }
        long millis = rate.per().toMillis();
        for (String name : List.of("d", "h", "m", "s", "ms")) {
            long unit = DurationStyle.SIMPLE.parse("1" + name).toMillis();
            if (millis > 0 && millis % unit == 0) {
                return rate.calls() + "/" + (millis == unit ? "" : millis / unit) + name;
            }
        }
        return rate.calls() + "/" + rate.per().toNanos() + "ns";
    }

    public static String spell(@Nullable Duration limit) {
        return limit == null ? OFF : Key.spell(limit);
    }

    public static boolean isAuto(SettingValues values) {
        return values.get(CONCURRENCY).orElse(Rules.UNLIMITED) == Rules.AUTO;
    }

    /** Returns the rules with the values that are given in place of their own. */
    public static Rules apply(SettingValues values, String name, Rules base) {
        Rate rate = values.get(RATE).or(() -> Optional.ofNullable(base.rate())).orElse(NO_RATE);
        return new Rules(
                name,
                values.get(WEIGHT).orElse(base.weight()),
                values.get(CONCURRENCY).orElse(base.concurrency()),
                rate.equals(NO_RATE) ? null : rate,
                values.get(PoolKeys.CAPACITY).orElse(base.capacity()),
                limit(values.get(MAX_WAIT), base.maxWait()),
                limit(values.get(TIMEOUT), base.timeout()),
                limit(values.get(RUN_TIMEOUT), base.runTimeout()));
    }

    private static @Nullable Duration limit(Optional<Duration> given, @Nullable Duration base) {
        return given.isEmpty() ? base : given.filter(value -> !value.isZero()).orElse(null);
    }
}
