package io.relaxedpools.internal.flow;

import org.jspecify.annotations.Nullable;

/** A user's key or tenant with its hash, so that no worker calls {@code hashCode} and a key that changes is still found. */
public final class TaskKey implements Comparable<TaskKey> {
    private final Object value;
    private final int hash;

    /** The flow that it last had, which saves a look-up. Plain: a stale one is closed, and is looked up anew. */
    public @Nullable Flow hint;

    public TaskKey(Object value) {
        this.value = value;
        this.hash = value.hashCode();
    }

    public Object value() {
        return value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TaskKey key && (value == key.value || value.equals(key.value));
    }

    /** Orders only strings, which often come from outside and are easy to make collide. */
    @Override
    public int compareTo(TaskKey other) {
        return value instanceof String text && other.value instanceof String otherText
                ? text.compareTo(otherText)
                : Boolean.compare(value instanceof String, other.value instanceof String);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
