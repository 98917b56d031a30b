package io.relaxedpools.internal.executor;

import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reports a task that has run for too long, once, with its stack. Workers read no clock for this: the watch samples
 * their progress, so a report comes between the limit and one and a half times the limit. It counts its own ticks and
 * not the time, so that a pause of the whole JVM makes no task look stuck.
 */
final class StuckWatch extends Watch {
    private final WorkerRegistry registry;
    private final WorkerStates states;
    private final long limitNanos;
    private final LongAdder reported = new LongAdder();
    /** Replaced as a whole on each tick. */
    private volatile Map<Worker, Sighting> sightings = Map.of();

    private volatile @Nullable Function<Thread, @Nullable String> taskNames;

    /** A running worker that has completed no task since {@code nanos} ago, by the count of ticks. */
    private record Sighting(long completed, long nanos) {}

    StuckWatch(WatchTimer timer, WorkerRegistry registry, WorkerStates states, long limitNanos) {
        super(timer, period(limitNanos));
        this.registry = registry;
        this.states = states;
        this.limitNanos = limitNanos;
    }

    private static long period(long limitNanos) {
        return Math.max((limitNanos - 1) / 4 + 1, TimeUnit.MILLISECONDS.toNanos(1));
    }

    void workerBecameActive() {
        if (limitNanos > 0) {
            tryArm();
        }
    }

    void nameTasksBy(Function<Thread, @Nullable String> names) {
        taskNames = names;
    }

    @Nullable
    String taskOn(Thread thread) {
        Function<Thread, @Nullable String> names = taskNames;
        return names == null ? null : names.apply(thread);
    }

    long reported() {
        return reported.sum();
    }

    int stillStuck() {
        return (int) sightings.entrySet().stream()
                .filter(entry -> entry.getValue().nanos >= limitNanos
                        && entry.getValue().completed == entry.getKey().completed())
                .count();
    }

    @Override
    boolean isNeeded() {
        return states.activeCount() > 0;
    }

    @Override
    void inspect() {
        Map<Worker, Sighting> next = new HashMap<>();
        int found = 0;
        for (Worker worker : registry.workers()) {
            long completed = worker.completed();
            Thread thread = worker.thread();
            if (!worker.isRunning() || thread == null) {
                continue;
            }
            Sighting last = sightings.get(worker);
            if (last == null || last.completed != completed) {
                last = new Sighting(completed, 0);
            } else if (last.nanos < limitNanos) {
                last = new Sighting(completed, last.nanos + period(limitNanos));
                if (last.nanos >= limitNanos) {
                    report(thread, last.nanos);
                    found++;
                }
            }
            next.put(worker, last);
        }
        sightings = next;
        reported.add(found);
    }

    private void report(Thread thread, long nanos) {
        Throwable stack = new Throwable("stack of " + thread.getName());
        stack.setStackTrace(thread.getStackTrace());
        long millis = TimeUnit.NANOSECONDS.toMillis(nanos);
        String name = taskOn(thread);
        String task = (name == null ? "A task" : name) + " on " + thread.getName();
        log(Level.WARNING, task + " is stuck: it has run for over " + millis + " ms", stack);
    }
}
