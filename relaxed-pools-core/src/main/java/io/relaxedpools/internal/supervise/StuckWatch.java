package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.timer.Reporters;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.worker.Worker;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

/**
 * Reports a task that has run for too long, once, with its stack. Workers read no clock for this: the watch samples
 * their progress, so a report comes between the limit and one and a half times the limit. It counts its own ticks and
 * not the time, so that a pause of the whole JVM makes no task look stuck.
 */
final class StuckWatch extends Watch {
    private final WorkerPool pool;
    private final Executor reporters;
    private final long limitNanos;
    private final TaskAges ages = new TaskAges();
    private final LongAdder reported = new LongAdder();

    StuckWatch(Timer timer, Executor reporters, WorkerPool pool, long limitNanos) {
        super(timer, period(limitNanos));
        this.pool = pool;
        this.reporters = reporters;
        this.limitNanos = limitNanos;
    }

    private static long period(long limitNanos) {
        return Math.max((limitNanos - 1) / 4 + 1, TimeUnit.MILLISECONDS.toNanos(1));
    }

    long reported() {
        return reported.sum();
    }

    int stillStuck() {
        return ages.countFrom(limitNanos);
    }

    @Override
    boolean isNeeded() {
        return pool.active() > 0;
    }

    @Override
    void inspect() {
        long period = period(limitNanos);
        List<Worker> running =
                pool.registry().workers().stream().filter(Worker::isRunning).toList();
        long[] nanos = ages.advance(running, period);
        for (int i = 0; i < nanos.length; i++) {
            if (nanos[i] >= limitNanos && nanos[i] - period < limitNanos) {
                report(running.get(i), nanos[i]);
            }
        }
    }

    private void report(Worker worker, long nanos) {
        Thread thread = worker.thread();
        if (thread == null) {
            return;
        }
        Throwable stack = new Throwable("stack of " + thread.getName());
        stack.setStackTrace(thread.getStackTrace());
        String message = Objects.requireNonNullElse(worker.callName(), "A task") + " on " + thread.getName()
                + " is stuck: it has run for over " + TimeUnit.NANOSECONDS.toMillis(nanos) + " ms";
        reporters.execute(() -> {
            Reporters.warn(message, stack);
            reported.increment();
        });
    }
}
