package io.relaxedpools.atomic;

import java.time.Duration;
import java.util.Objects;

/**
 * The values behind {@link ContentionPolicy}. The records are hidden so that a policy can gain a parameter without
 * breaking a caller's constructor call or record pattern. Their names are part of the serialized form.
 */
final class Policies {

    private Policies() {}

    record None() implements ContentionPolicy {
        @Override
        public Kind kind() {
            return Kind.NONE;
        }
    }

    record Constant(Duration pause) implements ContentionPolicy.Constant {
        Constant {
            checkWait("constant.pause", pause);
        }

        @Override
        public Kind kind() {
            return Kind.CONSTANT;
        }
    }

    record Exponential(int threshold, Duration initialPause, int multiplier, Duration maxPause)
            implements ContentionPolicy.Exponential {
        Exponential {
            checkCount("exponential.threshold", threshold, 0);
            checkWait("exponential.initial-pause", initialPause);
            checkCount("exponential.multiplier", multiplier, 2);
            checkWait("exponential.max-pause", maxPause);
            if (maxPause.compareTo(initialPause) < 0) {
                throw new IllegalArgumentException("exponential.max-pause must be at least exponential.initial-pause ("
                        + Durations.format(initialPause) + "), but was " + Durations.format(maxPause));
            }
        }

        @Override
        public Kind kind() {
            return Kind.EXPONENTIAL;
        }
    }

    record TimeSlice(int concurrency, Duration slice, Duration maxWait) implements ContentionPolicy.TimeSlice {
        TimeSlice {
            checkCount("time-slice.concurrency", concurrency, 1);
            checkWait("time-slice.slice", slice);
            checkWait("time-slice.max-wait", maxWait);
        }

        @Override
        public Kind kind() {
            return Kind.TIME_SLICE;
        }
    }

    record Mcs(int threshold, int operations, Duration maxWait) implements ContentionPolicy.Mcs {
        Mcs {
            checkCount("mcs.threshold", threshold, 1);
            checkCount("mcs.operations", operations, 1);
            checkWait("mcs.max-wait", maxWait);
        }

        @Override
        public Kind kind() {
            return Kind.MCS;
        }
    }

    record ArrayBased(int threshold, int operations, Duration maxWait) implements ContentionPolicy.ArrayBased {
        ArrayBased {
            checkCount("array.threshold", threshold, 1);
            checkCount("array.operations", operations, 1);
            checkWait("array.max-wait", maxWait);
        }

        @Override
        public Kind kind() {
            return Kind.ARRAY;
        }
    }

    private static void checkCount(String name, int count, int least) {
        if (count < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", but was " + count);
        }
    }

    private static void checkWait(String name, Duration wait) {
        Objects.requireNonNull(wait, name);
        if (wait.isNegative() || wait.isZero() || wait.compareTo(Duration.ofSeconds(1)) > 0) {
            throw new IllegalArgumentException(name + " must be between 1ns and 1s, but was " + Durations.format(wait));
        }
    }
}
