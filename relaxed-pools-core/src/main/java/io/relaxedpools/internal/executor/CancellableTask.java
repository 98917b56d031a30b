package io.relaxedpools.internal.executor;

/** A task that has no need to run once it is cancelled, so that the executor may drop it and free its place. */
public interface CancellableTask extends Runnable {

    /** Whoever makes this true while the task waits calls {@link Backlog#taskCancelled()} afterwards. */
    boolean isCancelled();
}
