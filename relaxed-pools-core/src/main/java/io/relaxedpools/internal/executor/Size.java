package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.Ranges;

/** How many workers start on demand, and how many there may be when tasks keep waiting or the backlog is full. */
public record Size(int workers, int maxWorkers) {
    private static final int LIMIT = 32_767;

    public Size {
        check("workers", workers);
        Ranges.check("maxWorkers", maxWorkers, workers, LIMIT);
    }

    public static int check(String name, int value) {
        return Ranges.check(name, value, 1, LIMIT);
    }
}
