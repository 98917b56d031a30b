package io.relaxedpools.sample.log;

import java.util.List;
import java.util.SortedMap;

/**
 * The answer to an upload.
 *
 * @param requests the lines that parsed
 * @param topPaths the most requested paths; those with equal counts in alphabetical order
 * @param malformedLines the lines that are neither blank nor in the common or combined format
 * @param malformedExamples the beginnings of the first few of those
 * @param warnings what the sender should know about how the log was read, or why it has no requests
 */
record Report(
        long requests,
        SortedMap<Integer, Long> byStatus,
        List<PathCount> topPaths,
        long malformedLines,
        List<String> malformedExamples,
        List<String> warnings) {

    record PathCount(String path, long requests) {}
}
