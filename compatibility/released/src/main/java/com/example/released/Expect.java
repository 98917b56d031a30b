package com.example.released;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Assertions that need no library on the class path under test. */
final class Expect {
    private Expect() {}

    static void equal(@Nullable Object expected, @Nullable Object actual) {
        that(Objects.equals(expected, actual), "expected " + expected + ", but was " + actual);
    }

    static void that(boolean condition, String failure) {
        if (!condition) {
            throw new AssertionError(failure);
        }
    }

    static void thrown(Class<? extends RuntimeException> type, Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            that(type.isInstance(e), "expected " + type.getName() + ", but was " + e);
            return;
        }
        throw new AssertionError("expected " + type.getName());
    }
}
