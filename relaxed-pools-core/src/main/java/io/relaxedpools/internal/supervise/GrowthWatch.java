package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.worker.Worker;
import io.relaxedpools.internal.worker.WorkerPool;
import io.relaxedpools.internal.worker.WorkerRegistry;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Adds workers, up to the maximum, while tasks wait and few complete. Workers that are visibly blocked are relieved
 * within two ticks. Those that look runnable may be in a socket read, or may only have lost their CPU for a moment, so
 * they get longer. Counting ticks, not time, keeps a garbage collection from looking like a stall.
 */
final class GrowthWatch extends Watch {
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    /** Fewer completions a worker a tick than this mean tasks long enough to be worth another thread. */
    private static final int BRISK = 10;

    private static final int TICKS_IF_BLOCKED = 2;
    private static final int TICKS_IF_RUNNABLE = 25;

    private final WorkerPool pool;
    private final WorkerRegistry registry;
    /** Cleared for an executor that grows only when it is full. */
    volatile boolean enabled = true;

    // Confined to the timer.
    private long completed;
    private int slowTicks;

    GrowthWatch(Timer timer, WorkerPool pool) {
        super(timer, TICK_NANOS);
        this.pool = pool;
        this.registry = pool.registry();
    }

    boolean mayGrow() {
        return enabled && pool.mayGrow();
    }

    @Override
    boolean isNeeded() {
        return !pool.size().auto() && mayGrow() && pool.hasWork();
    }

    @Override
    void armedChanged() {
        pool.updateCanStart();
    }

    @Override
    void inspect() {
        List<Worker> workers = registry.workers();
        long before = completed;
        completed = registry.completed();
        if (!isNeeded() || completed - before >= (long) BRISK * workers.size()) {
            slowTicks = 0;
            return;
        }
        if (pool.states().isAnyIdle() || registry.expected() > 0) {
            return;
        }
        slowTicks++;
        long blocked = workers.stream().filter(Worker::isBlocked).count();
        if (slowTicks >= (2 * blocked > workers.size() ? TICKS_IF_BLOCKED : TICKS_IF_RUNNABLE)) {
            // By half each tick, so that a large maximum is reached in milliseconds too.
            int wanted = pool.backlog().ready().countUpTo(1 + workers.size() / 2);
            while (wanted > 0 && pool.grow()) {
                wanted--;
            }
            if (!isNeeded()) {
                slowTicks = 0;
            }
        }
    }
}
