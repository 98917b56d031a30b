package io.relaxedpools.sample.log;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the report needs of one line in the combined log format of Apache and nginx.
 *
 * @param path the request's target without its query, or "-" if the client sent no proper request line
 */
record Request(int status, String path) {
    // Every repetition is possessive, so the longest line costs linear time and no stack.
    private static final String QUOTED = "\"([^\"\\\\]*+(?:\\\\.[^\"\\\\]*+)*+)\"";
    private static final String CLIENT_AND_USER = "\\S++\\s++\\S++\\s++[^\\[]++";
    private static final String TIME = "\\[\\d{2}/[A-Za-z]{3}/\\d{4}:\\d{2}:\\d{2}:\\d{2}\\s++[+-]\\d{4}]";
    private static final String STATUS = "([1-5]\\d{2})";
    private static final String SIZE = "(?:\\d++|-)";
    private static final String EXTRA_FIELDS = "(?:\\s.*+)?";

    private static final Pattern LINE = Pattern.compile(
            CLIENT_AND_USER + String.join("\\s++", TIME, QUOTED, STATUS, SIZE, QUOTED, QUOTED) + EXTRA_FIELDS,
            Pattern.DOTALL);
    private static final Pattern METHOD_AND_PATH = Pattern.compile("[A-Z_-]++ ++([^ ?]++)");

    static Optional<Request> parse(String line) {
        Matcher fields = LINE.matcher(line);
        if (!fields.matches()) {
            return Optional.empty();
        }
        Matcher target = METHOD_AND_PATH.matcher(fields.group(1));
        return Optional.of(new Request(Integer.parseInt(fields.group(2)), target.lookingAt() ? target.group(1) : "-"));
    }
}
