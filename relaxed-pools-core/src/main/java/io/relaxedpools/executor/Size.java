package io.relaxedpools.executor;

import io.relaxedpools.internal.Ranges;

/** How many workers start on demand, and how many there may be when tasks keep waiting. */
record Size(int workers, int maxWorkers) {
    private static final int LIMIT = 32_767;

    Size {
        check("workers", workers);
        Ranges.check("maxWorkers", maxWorkers, workers, LIMIT);
    }

    static int check(String name, int value) {
        return Ranges.check(name, value, 1, LIMIT);
    }
}
