package io.relaxedpools;

import java.util.concurrent.SynchronousQueue;

/**
 * A pool of capacity 0. Nothing is ever stored, so no algorithm has anything to do: this is the JDK's hand-off, in the
 * fair mode in which no waiting thread starves.
 *
 * <p>Not final, so that a container can proxy it.
 *
 * @param <E> the type of the items
 */
@SuppressWarnings("serial") // pools are not serializable
class HandOffPool<E> extends SynchronousQueue<E> implements RelaxedPool<E> {
    private final PoolStats stats;

    HandOffPool(PoolStats stats) {
        super(true);
        this.stats = stats;
    }

    @Override
    public PoolStats stats() {
        return stats;
    }
}
