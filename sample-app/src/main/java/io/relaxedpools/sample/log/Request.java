package io.relaxedpools.sample.log;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the report needs of one line in the common or combined log format of Apache, nginx and Tomcat: after a time come
 * the quoted request line, the status and the size.
 *
 * <p>The time is {@code 02/Mar/2026:09:00:00}, ISO 8601, or a Unix time in brackets; fractions of a second and a zone
 * are optional. Other fields are skipped: any before the time or after the size, and unquoted ones before the request
 * line. A line that ends inside quotes or holds two requests is malformed, as are those of JSON and W3C extended logs.
 *
 * @param path the request's target without its query, or "-" if the client sent no proper request line
 */
record Request(int status, String path) {
    // These match only the start of a time. Fractions of a second and the zone are skipped like any other field.
    private static final String COMMON_TIME = "\\d{2}/\\p{L}{3,5}+\\.?/\\d{4}[: ]\\d{2}:\\d{2}";
    private static final String ISO_TIME = "\\d{4}-\\d{2}-\\d{2}[T ]\\d{2}:\\d{2}|\\d{8}T\\d{4}";
    private static final String EPOCH_TIME = "\\[\\d{10,16}+[].]";
    private static final String TIME = "(?:" + String.join("|", COMMON_TIME, ISO_TIME, EPOCH_TIME) + ")";

    // No repetition is ever tried twice, so the longest line costs linear time and no stack.
    private static final String QUOTED_TEXT = "[^\"\\\\]*+(?:\\\\.[^\"\\\\]*+)*+";
    private static final Pattern LINE = Pattern.compile(
            "(?>.*?" + TIME + ")[^\"]*+"
                    + "\"(?<request>" + QUOTED_TEXT + ")\""
                    + "\\s++(?<status>\\d{3})"
                    + "\\s++(?:\\d++|-)"
                    + "(?<rest>\\s.*+|)",
            Pattern.DOTALL);
    private static final Pattern CLOSED_QUOTES =
            Pattern.compile("(?:[^\"]*+\"" + QUOTED_TEXT + "\")*+[^\"]*+", Pattern.DOTALL);
    private static final Pattern REQUEST_START = Pattern.compile(TIME + "[^\"]{0,32}+\"[A-Z]++ /");

    // Servers log a space in a target as it came, so the path ends only at its query or at the protocol. Tomcat writes
    // "null" for a protocol that it did not get to read.
    private static final String PROTOCOL = " (?:(?i:HTTP)/|(?:[A-Z]++/\\d\\.\\d|null) *+$)";
    private static final Pattern METHOD_AND_PATH = Pattern.compile("[A-Z_-]++((?:(?!" + PROTOCOL + ") [^ ?]*+)++)");

    static Optional<Request> parse(String line) {
        Matcher fields = LINE.matcher(line);
        if (!fields.matches() || isDamaged(fields.group("rest"))) {
            return Optional.empty();
        }
        return Optional.of(new Request(Integer.parseInt(fields.group("status")), pathOf(fields.group("request"))));
    }

    /** Returns how many requests begin in the text, whether or not their lines are whole. */
    static long startsIn(String text) {
        return REQUEST_START.matcher(text).results().count();
    }

    private static String pathOf(String requestLine) {
        Matcher target = METHOD_AND_PATH.matcher(requestLine);
        String path = target.lookingAt() ? target.group(1).trim() : "";
        return path.isEmpty() ? "-" : path;
    }

    /** Returns whether the fields after the size are cut short, or run into the next line. */
    private static boolean isDamaged(String rest) {
        // Some servers do not escape a quote in the user agent, so a last quote that opens nothing is taken as its end.
        boolean endsInQuote = rest.endsWith("\"") && !rest.endsWith("\\\"");
        return !(endsInQuote || CLOSED_QUOTES.matcher(rest).matches())
                || REQUEST_START.matcher(rest).find();
    }
}
