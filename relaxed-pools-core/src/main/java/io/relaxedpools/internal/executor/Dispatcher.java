package io.relaxedpools.internal.executor;

import java.util.concurrent.ThreadFactory;

/**
 * A virtual thread that gives waiting tasks new {@link VirtualWorker}s, one after another, and then ends.
 *
 * <p>It is a searcher in the sense of {@link WorkerStates}, from before its start: meanwhile a signal only reads, and
 * afterwards it signals (race 1). So there is one at a time, and a burst costs one thread more than it has tasks.
 */
final class Dispatcher implements Runnable {
    private final WorkerPool pool;
    private final WorkerStarter starter;
    private final WorkerStates states;

    /** Confined to the starter, and then to the thread if that starts. */
    private boolean searching = true;

    private Dispatcher(WorkerPool pool, WorkerStarter starter, WorkerStates states) {
        this.pool = pool;
        this.starter = starter;
        this.states = states;
    }

    /** Starts one, unless there is one. */
    static void start(WorkerPool pool, WorkerStarter starter, WorkerStates states, ThreadFactory threads) {
        Dispatcher dispatcher = new Dispatcher(pool, starter, states);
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
            while (searching && pool.hasWork() && pool.register(starter.limit()) instanceof VirtualWorker worker) {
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
