package io.relaxedpools.executor;

import io.relaxedpools.internal.store.PaddedLong;
import java.util.function.BooleanSupplier;

/** Counts the active workers. A worker reports when it leaves or enters idleness, not for each task. */
final class Activity {
    /** The count is in the low half; the high half changes whenever a worker becomes active. */
    private final PaddedLong word = PaddedLong.of(0);

    void begin() {
        word.addAndGet((1L << Integer.SIZE) + 1);
    }

    void end() {
        word.addAndGet(-1);
    }

    int count() {
        return (int) word.get();
    }

    /** Returns whether the condition held, and no worker was active while it was checked. */
    boolean isNoneDuring(BooleanSupplier condition) {
        long before = word.get();
        return (int) before == 0 && condition.getAsBoolean() && word.get() == before;
    }
}
