package io.relaxedpools.executor;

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

    private final Crew crew;
    // Confined to the timer.
    private long completed;
    private int slowTicks;

    GrowthWatch(Crew crew, WatchTimer timer) {
        super(timer, TICK_NANOS);
        this.crew = crew;
    }

    @Override
    boolean isNeeded() {
        return crew.mayGrow() && crew.phase() != Phase.PAUSED && !crew.backlog.store.isEmpty();
    }

    @Override
    void inspect() {
        List<Worker> workers = crew.roll.workers();
        long before = completed;
        completed = crew.roll.completed();
        if (!isNeeded() || completed - before >= (long) BRISK * workers.size()) {
            slowTicks = 0;
            return;
        }
        if (crew.idle.isAnyBatonOut() || crew.idle.isAnyParked()) {
            return;
        }
        slowTicks++;
        long blocked = workers.stream().filter(Worker::isBlocked).count();
        if (slowTicks >= (2 * blocked > workers.size() ? TICKS_IF_BLOCKED : TICKS_IF_RUNNABLE)) {
            // By half each tick, so that a large maximum is reached in milliseconds too.
            long wanted = Math.min(crew.backlog.store.size(), 1 + workers.size() / 2);
            while (wanted > 0 && crew.grow(null)) {
                wanted--;
            }
            if (!isNeeded()) {
                slowTicks = 0;
            }
        }
    }
}
