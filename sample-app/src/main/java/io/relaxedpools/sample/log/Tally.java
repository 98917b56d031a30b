package io.relaxedpools.sample.log;

import io.relaxedpools.sample.log.BatchParser.Batch;
import io.relaxedpools.sample.log.Report.PathCount;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/** The running totals of one log. Only the thread that reads the upload uses them. */
final class Tally {
    private static final int TOP_PATHS = 10;
    private static final int EXAMPLES = 3;
    private static final int EXAMPLE_LENGTH = 200;
    /** About what a map entry and its string take, without the characters. */
    private static final int BYTES_PER_PATH = 96;

    private final LogLimits limits;
    private final SortedMap<Integer, Long> byStatus = new TreeMap<>();
    private final Map<String, Long> byPath = new HashMap<>();
    private final List<String> examples = new ArrayList<>();
    private long requests;
    private long malformed;
    private long pathMemory;

    Tally(LogLimits limits) {
        this.limits = limits;
    }

    void add(Batch batch) {
        requests += batch.requests().size();
        for (Request request : batch.requests()) {
            byStatus.merge(request.status(), 1L, Long::sum);
            if (byPath.merge(request.path(), 1L, Long::sum) == 1) {
                pathMemory += BYTES_PER_PATH + request.path().length();
                limits.checkPathMemory(pathMemory);
            }
        }
        malformed += batch.malformed().size();
        batch.malformed().stream().limit(EXAMPLES - examples.size()).forEach(line -> examples.add(beginningOf(line)));
    }

    private static String beginningOf(String line) {
        int length = Math.min(EXAMPLE_LENGTH, line.codePointCount(0, line.length()));
        return line.substring(0, line.offsetByCodePoints(0, length));
    }

    long requests() {
        return requests;
    }

    Report report(List<String> warnings) {
        TreeSet<PathCount> top = new TreeSet<>(
                Comparator.comparingLong(PathCount::requests).reversed().thenComparing(PathCount::path));
        byPath.forEach((path, count) -> {
            top.add(new PathCount(path, count));
            if (top.size() > TOP_PATHS) {
                top.pollLast();
            }
        });
        return new Report(requests, byStatus, List.copyOf(top), malformed, examples, warnings);
    }
}
