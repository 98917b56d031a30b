package io.relaxedpools.sample.log;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Says why an upload could not be read as a log, or not cleanly. It only words the answer: what is counted never
 * depends on it.
 *
 * @param fromBrowser whether the sender is a page, whose user has no use for advice on curl or on headers
 */
record Diagnosis(boolean fromBrowser) {
    private static final String FORMAT = "an access log in the common or combined format";
    private static final Pattern NOT_TEXT = Pattern.compile("[\\x00-\\x08\\x0e-\\x1a]|(?:\\\\x\\p{XDigit}{2}){32}");
    private static final Pattern JSON = Pattern.compile("(?:\\[\\s*+)?\\{\\s*+[\"}]|\\[\\s*+[\"\\]]");
    private static final Pattern MARKUP = Pattern.compile("<[!?a-zA-Z]");
    private static final Pattern W3C = Pattern.compile("#(?:Software|Version|Fields):");

    /** Returns what the sender should know about a log that was read to its end: at most one sentence. */
    List<String> warnings(LineReader log, long requests) {
        if (requests == 0) {
            return List.of(cause(log.beginning()).orElse("No line of the upload is from " + FORMAT + "."));
        }
        if (log.undecodableBytes() == 0) {
            return List.of();
        }
        return List.of("Bytes that are not valid text appear as \\xNN (" + log.undecodableBytes()
                + " in all): convert the log to UTF-8"
                + (fromBrowser ? "." : ", or name its charset, as in Content-Type: text/plain; charset=windows-1252"));
    }

    /** Returns why a line is too long: often the upload is no log, and then the limit is not the cause. */
    String explain(LineReader.LineTooLongException line, String beginning) {
        String limit = line.number + " is longer than the limit of " + line.limit
                + " characters (sample.log.max-line-length).";
        return cause(beginning)
                .orElse(
                        Request.startsIn(beginning) > 0
                                ? "Line " + limit
                                : "The upload does not begin like " + FORMAT + ", and line " + limit);
    }

    private Optional<String> cause(String beginning) {
        if (beginning.isEmpty()) {
            return Optional.of("The upload is empty.");
        }
        if (beginning.lines().anyMatch(line -> Request.parse(line.trim()).isPresent())) {
            return Optional.empty();
        }
        if (NOT_TEXT.matcher(beginning).find()) {
            return Optional.of("The upload is not readable text, so it is not an access log.");
        }
        if (JSON.matcher(beginning).lookingAt()) {
            return isInstead("JSON");
        }
        if (MARKUP.matcher(beginning).lookingAt()) {
            return isInstead("HTML or XML");
        }
        if (W3C.matcher(beginning).lookingAt()) {
            return isInstead("a W3C extended log");
        }
        if (beginning.lines().count() == 1 && Request.startsIn(beginning) > 1) {
            return Optional.of("The log has lost its line breaks"
                    + (fromBrowser ? "." : ": with curl, use --data-binary, as -d drops them."));
        }
        return Optional.empty();
    }

    private static Optional<String> isInstead(String kind) {
        return Optional.of("The upload is " + kind + ", not " + FORMAT + ".");
    }
}
