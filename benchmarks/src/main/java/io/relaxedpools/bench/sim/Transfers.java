package io.relaxedpools.bench.sim;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The transfers of lines between cores, by the field whose access caused them. */
public final class Transfers {
    private static final int HOTTEST = 4;

    private final Map<String, double[]> waits = new HashMap<>();
    private long count;

    void add(String field, double waitNanos) {
        count++;
        waits.computeIfAbsent(field, unused -> new double[1])[0] += waitNanos;
    }

    public long count() {
        return count;
    }

    /** Names the fields that cores waited for longest, each with that wait in nanoseconds an operation. */
    public String hottest(long operations) {
        return waits.entrySet().stream()
                .map(wait -> Map.entry(wait.getKey(), wait.getValue()[0] / operations))
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed().thenComparing(Map.Entry::getKey))
                .limit(HOTTEST)
                .map(wait -> String.format(Locale.ROOT, "%s %.1f", wait.getKey(), wait.getValue()))
                .collect(Collectors.joining(", "));
    }
}
