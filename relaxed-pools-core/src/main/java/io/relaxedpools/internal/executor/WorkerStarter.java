package io.relaxedpools.internal.executor;

import java.util.Objects;

/** Decides how many workers the backlog needs, and gives them threads. {@link WorkerPool} says whether they may start. */
final class WorkerStarter {
    private final WorkerPool pool;
    private final WorkerRegistry registry;
    private final WorkerStates states;
    private final StartWatch startWatch;
    private final StartedThreads threads;
    private final ExecutorSettings settings;

    WorkerStarter(
            WorkerPool pool,
            WorkerRegistry registry,
            WorkerStates states,
            StartWatch startWatch,
            StartedThreads threads,
            ExecutorSettings settings) {
        this.pool = pool;
        this.registry = registry;
        this.states = states;
        this.startWatch = startWatch;
        this.threads = threads;
        this.settings = settings;
    }

    /** Returns false if the waiting tasks could use more workers than start on demand. */
    boolean startForBacklog() {
        int limit = limit();
        if (settings.virtualThreads()) {
            boolean allowed = pool.mayGrow() && registry.count() < limit;
            if (allowed) {
                Dispatcher.start(pool, this, states, settings.threadFactory());
            }
            return allowed;
        }
        // Counted first: a worker that is still expected after that has taken none of these tasks.
        int waiting = pool.backlog().countUpTo(Math.max(limit, registry.count()) + 1);
        int needed = waiting - registry.expected();
        // All at once, so that threads which are slow to set themselves up do so side by side.
        while (needed > 0 && start(limit)) {
            needed--;
        }
        return needed <= 0;
    }

    /** A virtual worker retires when it finds no task, so one that a full backlog is owed starts only after the add. */
    int limit() {
        int workers = pool.size().workers();
        return settings.virtualThreads() ? Math.max(workers, pool.backlog().workersOwed()) : workers;
    }

    /** Starts a worker if there are fewer than the limit. */
    boolean start(int limit) {
        Worker worker = null;
        try {
            worker = pool.register(limit);
            if (worker != null) {
                launch(worker);
            }
            return worker != null;
        } catch (RuntimeException | Error e) {
            pool.failStart(worker, e);
            return false;
        }
    }

    Worker newWorker(int number) {
        return settings.virtualThreads()
                ? new VirtualWorker(number, pool, states, pool.backlog())
                : new LoopingWorker(number, pool, states, pool.backlog(), settings.placement());
    }

    private void launch(Worker worker) {
        if (!settings.directThreads()) {
            startWatch.tryArm();
        }
        Thread thread = Objects.requireNonNull(
                settings.threadFactory().newThread(worker), "the thread factory returned no thread");
        worker.setThread(thread);
        if (settings.virtualThreads()) {
            thread.start();
        } else {
            threads.start(thread);
        }
    }
}
