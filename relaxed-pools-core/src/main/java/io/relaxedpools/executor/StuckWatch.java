package io.relaxedpools.executor;

import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

/**
 * Reports a task that has run for too long, once, with its stack. Workers read no clock for this: the watch samples
 * their progress, so a report comes between the limit and one and a half times the limit.
 */
final class StuckWatch extends Watch {
    private final Roll roll;
    private final Activity activity;
    private final long limitNanos;
    private final LongAdder reported = new LongAdder();
    /** Replaced as a whole on each tick. */
    private volatile Map<Worker, Sighting> sightings = Map.of();

    private record Sighting(long progress, long since, boolean reported) {}

    StuckWatch(Roll roll, Activity activity, long limitNanos, WatchTimer timer) {
        super(timer, Math.max(limitNanos / 4, TimeUnit.MILLISECONDS.toNanos(1)));
        this.roll = roll;
        this.activity = activity;
        this.limitNanos = limitNanos;
    }

    void workerBecameActive() {
        if (limitNanos > 0) {
            arm();
        }
    }

    long reported() {
        return reported.sum();
    }

    int stillStuck() {
        return (int) sightings.entrySet().stream()
                .filter(entry -> entry.getValue().reported
                        && entry.getValue().progress == entry.getKey().progress())
                .count();
    }

    @Override
    boolean isNeeded() {
        return activity.count() > 0;
    }

    @Override
    void inspect() {
        Map<Worker, Sighting> next = new HashMap<>();
        int found = 0;
        for (Worker worker : roll.workers()) {
            long progress = worker.progress();
            if (!worker.isActive()) {
                continue;
            }
            long now = System.nanoTime();
            Sighting last = sightings.get(worker);
            if (last == null || last.progress != progress) {
                last = new Sighting(progress, now, false);
            } else if (!last.reported && now - last.since >= limitNanos) {
                report(worker.thread, now - last.since);
                last = new Sighting(progress, last.since, true);
                found++;
            }
            next.put(worker, last);
        }
        sightings = next;
        reported.add(found);
    }

    private static void report(Thread thread, long nanos) {
        Throwable stack = new Throwable("stack of " + thread.getName());
        stack.setStackTrace(thread.getStackTrace());
        long millis = TimeUnit.NANOSECONDS.toMillis(nanos);
        log(Level.WARNING, "A task on " + thread.getName() + " is stuck: it has run for over " + millis + " ms", stack);
    }
}
