package io.relaxedpools.sample.log;

import io.relaxedpools.sample.log.BatchParser.Batch;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.springframework.stereotype.Service;

/**
 * Fans a log out into small tasks while it is still arriving. Reading waits for the oldest task once enough are under
 * way, which bounds memory. Results are added up in the order of the log, in whatever order the tasks ran.
 */
@Service
class LogAnalyzer {
    private static final int LINES_PER_TASK = 32;
    private static final int CHARACTERS_PER_TASK = 16 * 1024;
    private static final int TASKS_UNDER_WAY = 128;

    private final BatchParser parser;
    private final LogLimits limits;

    LogAnalyzer(BatchParser parser, LogLimits limits) {
        this.parser = parser;
        this.limits = limits;
    }

    Report analyze(LineReader log, Diagnosis diagnosis) throws IOException {
        Tally tally = new Tally(limits);
        Queue<CompletableFuture<Batch>> underWay = new ArrayDeque<>();
        for (List<String> lines = nextLines(log); !lines.isEmpty(); lines = nextLines(log)) {
            underWay.add(parser.parse(lines));
            if (underWay.size() == TASKS_UNDER_WAY) {
                tally.add(underWay.remove().join());
            }
        }
        underWay.forEach(task -> tally.add(task.join()));
        return tally.report(diagnosis.warnings(log, tally.requests()));
    }

    private static List<String> nextLines(LineReader log) throws IOException {
        List<String> lines = new ArrayList<>(LINES_PER_TASK);
        int characters = 0;
        while (lines.size() < LINES_PER_TASK && characters < CHARACTERS_PER_TASK) {
            String line = log.next();
            if (line == null) {
                break;
            }
            lines.add(line);
            characters += line.length();
        }
        return lines;
    }
}
