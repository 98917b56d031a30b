package io.relaxedpools.internal.executor;

import org.jspecify.annotations.Nullable;

/** A user's key with its hash, so that no worker calls {@code hashCode} and a key that changes is still found. */
public final class TaskKey {
    private final Object value;
    private final int hash;

    /** The queue that it last had, which saves a look-up. Plain: a stale one refuses the task, and is looked up anew. */
    @Nullable
    KeyQueue hint;

    public TaskKey(Object value) {
        this.value = value;
        this.hash = value.hashCode();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TaskKey key && (value == key.value || value.equals(key.value));
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
