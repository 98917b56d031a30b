package io.relaxedpools.internal.worker;

import io.relaxedpools.cpu.internal.Placement;
import java.util.Objects;
import java.util.concurrent.ThreadFactory;

/**
 * Workers that each keep one thread.
 *
 * @param direct whether the threads run their workers without delay, so that their starts need no watching
 */
public record PlatformWorkers(ThreadFactory factory, boolean direct, Placement placement, StartedThreads threads)
        implements WorkerKind {

    @Override
    public Runnable prepare(Runnable entry) {
        return entry;
    }

    @Override
    public boolean retiresWhenIdle() {
        return false;
    }

    @Override
    public boolean startForBacklog(WorkerPool pool) {
        int limit = pool.size().workers();
        // Counted first: a worker that is still expected after that has taken none of these tasks.
        int waiting =
                pool.backlog().ready().countUpTo(Math.max(limit, pool.registry().count()) + 1);
        int needed = waiting - pool.registry().expected();
        // All at once, so that threads which are slow to set themselves up do so side by side.
        while (needed > 0 && pool.start(limit)) {
            needed--;
        }
        return needed <= 0;
    }

    @Override
    public Worker newWorker(int number, WorkerPool pool) {
        return new LoopingWorker(number, pool, placement);
    }

    @Override
    public void launch(Worker worker, Supervision supervision) {
        if (!direct) {
            supervision.watchStarts();
        }
        Thread thread = Objects.requireNonNull(factory.newThread(worker), "the thread factory returned no thread");
        worker.setThread(thread);
        threads.start(thread);
    }
}
