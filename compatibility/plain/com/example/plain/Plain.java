package com.example.plain;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.atomic.ManagedLong;
import io.relaxedpools.executor.RelaxedExecutor;

/** Counts to ten thousand on each algorithm, and fails if it gets anywhere else. */
public final class Plain {
    private static final int TASKS = 10_000;

    private Plain() {}

    public static void main(String[] arguments) {
        for (Algorithm algorithm : Algorithm.values()) {
            ManagedLong count = new ManagedLong();
            try (RelaxedExecutor executor =
                    RelaxedExecutor.builder(PoolSpec.of(algorithm)).build()) {
                for (int i = 0; i < TASKS; i++) {
                    executor.execute(count::incrementAndGet);
                }
            }
            if (count.get() != TASKS) {
                throw new AssertionError(algorithm + " ran " + count + " of " + TASKS + " tasks");
            }
        }
    }
}
