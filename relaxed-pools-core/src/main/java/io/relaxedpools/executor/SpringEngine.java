package io.relaxedpools.executor;

import io.relaxedpools.internal.backlog.TaskKey;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import io.relaxedpools.internal.task.TimeLimits;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.Worker;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** An executor as the Spring module sees it. */
record SpringEngine(ExecutorParts parts) implements Engine {
    @Override
    public <T extends @Nullable Object> Task<T> newTask(Callable<T> body, Call call) {
        JobFuture<T> future = new JobFuture<>(body, call, parts.services);
        Object key = call.key();
        future.job().withKey(key == null ? null : new TaskKey(key));
        return future;
    }

    @Override
    public Runnable keyed(Object key, Runnable task) {
        return new Job(task).withKey(new TaskKey(key));
    }

    @Override
    public Limits limits(@Nullable Duration timeout, @Nullable Duration runTimeout, String caller, String subject) {
        return new TimeLimits(timeout, runTimeout, caller, subject);
    }

    @Override
    public void countFailure() {
        parts.pool.outcomes().countFailure(true);
    }

    @Override
    public long failed() {
        return parts.pool.outcomes().failed();
    }

    @Override
    public @Nullable String callOn(Object worker) {
        return ((LiveStats.OfWorker) worker).worker().callName();
    }

    @Override
    public Iterable<? extends Future<?>> runningFutures() {
        return parts.pool.registry().workers().stream()
                .map(Worker::current)
                .filter(Objects::nonNull)
                .toList();
    }

    @Override
    public boolean isInOwnTask() {
        return parts.isInOwnTask();
    }

    /** Not by the number of waiting tasks, which includes those that wait for the caller's key. */
    @Override
    public boolean isIdleButForCaller() {
        int own = parts.pool.isWorkerThread(Thread.currentThread()) ? 1 : 0;
        return !parts.pool.hasWork() && parts.pool.active() <= own;
    }

    @Override
    public void schedule(Duration delay, Runnable action) {
        parts.services.timer().after(delay.toNanos(), action);
    }

    @Override
    public @Nullable String sizingReason() {
        return parts.supervisor.sizingReason();
    }

    @Override
    public void resize(@Nullable Integer workers, @Nullable Integer maxWorkers) {
        parts.pool.resize(Size.fixed(workers, maxWorkers, parts.kind.retiresWhenIdle()));
    }

    @Override
    public void resizeAutomatically(@Nullable Integer maxWorkers) {
        parts.pool.resize(Size.auto(maxWorkers));
    }

    @Override
    public void growOnlyWhenFull() {
        parts.supervisor.growOnlyWhenFull();
    }

    @Override
    public void adaptK() {
        parts.adaptK();
    }
}
