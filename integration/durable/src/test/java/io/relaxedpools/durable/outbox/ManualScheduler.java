package io.relaxedpools.durable.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledFuture;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.Trigger;

/** Runs the tasks that have a fixed delay when the test says so, and no others. Spring accepts a null future. */
final class ManualScheduler implements TaskScheduler {
    private final List<Runnable> tasks = new CopyOnWriteArrayList<>();

    void runEachOnce() {
        tasks.forEach(Runnable::run);
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable task, Duration delay) {
        tasks.add(task);
        return null;
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable task, Instant start, Duration delay) {
        return scheduleWithFixedDelay(task, delay);
    }

    /** Modulith's events for the passage of time come here. */
    @Override
    public ScheduledFuture<?> schedule(Runnable task, Trigger trigger) {
        return null;
    }

    @Override
    public ScheduledFuture<?> schedule(Runnable task, Instant start) {
        throw new UnsupportedOperationException("A one-time task: " + task);
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable task, Duration period) {
        throw new UnsupportedOperationException("A task at a fixed rate: " + task);
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable task, Instant start, Duration period) {
        return scheduleAtFixedRate(task, period);
    }
}
