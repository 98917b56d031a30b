package io.relaxedpools.internal.flow;

/** Waiting jobs of which at most so many may run: one of a key's, its concurrency of a group's, and all of a tenant's. */
public interface Flow {
    /** Returns what a {@link FlowTable} finds it by. */
    Object key();

    /** Returns how many of its jobs wait. Any thread may ask, and a change under way may be missed. */
    int waiting();

    /** Returns whether it has run empty and takes no job again, so that its key needs a new one. */
    boolean isClosed();
}
