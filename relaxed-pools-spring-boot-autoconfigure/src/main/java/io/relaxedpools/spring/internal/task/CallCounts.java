package io.relaxedpools.spring.internal.task;

import static java.util.stream.Collectors.joining;

import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.internal.spi.Engine;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts tasks by their {@code @Async} method, for the log. */
final class CallCounts {
    private final Map<String, Integer> byMethod = new TreeMap<>();
    private int total;

    private CallCounts() {}

    /** Takes the entries that an executor has given back. */
    static CallCounts of(List<Runnable> entries) {
        CallCounts counts = new CallCounts();
        counts.total = entries.size();
        for (Runnable entry : entries) {
            if (DecoratedTask.open(entry) instanceof Engine.Task<?> task && task.name() != null) {
                counts.byMethod.merge(task.name(), 1, Integer::sum);
            }
        }
        return counts;
    }

    static CallCounts running(ExecutorStats stats) {
        CallCounts counts = new CallCounts();
        counts.total = stats.activeWorkers();
        Engine engine = Engine.behind(stats);
        for (ExecutorStats.WorkerStats worker : stats.workers()) {
            Engine.RunningCall call = engine.callOn(worker);
            if (call != null) {
                counts.byMethod.merge(call.name(), 1, Integer::sum);
            }
        }
        return counts;
    }

    int total() {
        return total;
    }

    /** Returns a sentence to append, with the most frequent method first, or nothing if no task has a method. */
    String sentence(String heading) {
        if (byMethod.isEmpty()) {
            return "";
        }
        int others = total - byMethod.values().stream().mapToInt(count -> count).sum();
        return byMethod.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .map(method -> method.getValue() + " of " + method.getKey())
                .collect(joining(", ", ". " + heading + ": ", others > 0 ? ", " + others + " of no method" : ""));
    }
}
