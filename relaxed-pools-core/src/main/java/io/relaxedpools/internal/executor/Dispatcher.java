package io.relaxedpools.internal.executor;

/**
 * A virtual thread that gives waiting tasks new {@link VirtualWorker}s, one after another, and then ends.
 *
 * <p>It is a searcher in the sense of {@link WorkerStates}, from before its start: meanwhile a signal only reads, and
 * afterwards it signals (race 1). So there is one at a time, and a burst costs one thread more than it has tasks.
 */
final class Dispatcher implements Runnable {
    private final WorkerPool pool;
    private final WorkerStates states;

    /** Confined to the starter, and then to the thread if that starts. */
    private boolean searching = true;

    private Dispatcher(WorkerPool pool, WorkerStates states) {
        this.pool = pool;
        this.states = states;
    }

    /** Starts one, unless there is one. */
    static void start(WorkerPool pool, WorkerStates states, ExecutorSettings settings) {
        Dispatcher dispatcher = new Dispatcher(pool, states);
        StartOnce thread = new StartOnce(settings.threadFactory());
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
            while (searching && pool.hasWork() && pool.register(pool.startLimit()) instanceof VirtualWorker worker) {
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
