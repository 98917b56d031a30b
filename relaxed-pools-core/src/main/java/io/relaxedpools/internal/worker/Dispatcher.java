package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.task.StartOnce;
import java.util.concurrent.ThreadFactory;
import java.util.function.IntSupplier;

/**
 * A virtual thread that gives waiting tasks new {@link VirtualWorker}s, one after another, and then ends.
 *
 * <p>It is a searcher in the sense of {@link WorkerStates}, from before its start: meanwhile a signal only reads, and
 * afterwards it signals (race 1). So there is one at a time, and a burst costs one thread more than it has tasks.
 */
final class Dispatcher implements Runnable {
    private final WorkerPool pool;
    private final IntSupplier limit;
    private final WorkerStates states;

    /** Confined to the starter, and then to the thread if that starts. */
    private boolean searching = true;

    private Dispatcher(WorkerPool pool, IntSupplier limit) {
        this.pool = pool;
        this.limit = limit;
        this.states = pool.states();
    }

    /** Starts one, unless there is one. */
    static void start(WorkerPool pool, IntSupplier limit, ThreadFactory threads) {
        Dispatcher dispatcher = new Dispatcher(pool, limit);
        WorkerStates states = pool.states();
        StartOnce thread = new StartOnce(threads);
        if (states.beginSearch()) {
            Throwable failure = thread.start(dispatcher);
            if (failure != null) {
                states.endSearch();
                pool.failStart(null, failure);
            }
        }
    }

    @Override
    public void run() {
        try {
            Runnable stepDown = this::stepDown;
            while (searching && pool.hasWork() && pool.register(limit.getAsInt()) instanceof VirtualWorker worker) {
                worker.begin(stepDown);
            }
        } catch (RuntimeException | Error e) {
            pool.failStart(null, e);
        } finally {
            stepDown();
        }
    }

    private void stepDown() {
        if (searching) {
            searching = false;
            states.endSearch();
            states.signal();
        }
    }
}
