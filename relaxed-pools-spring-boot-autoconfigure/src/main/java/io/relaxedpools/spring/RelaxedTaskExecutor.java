package io.relaxedpools.spring;

import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.SchedulingTaskExecutor;

/**
 * Spring's face of a {@link RelaxedExecutor}: it adds task decorators, timing, and the application context's lifecycle.
 * Instances come from the settings or from the {@link RelaxedPoolBuilder} bean, and run tasks without being started.
 *
 * <p>Tasks start in the order that the pool's algorithm promises, which need not be the order of submission. Every
 * method that takes a task throws {@link TaskRejectedException} if the task will not run.
 */
public final class RelaxedTaskExecutor implements SchedulingTaskExecutor, SmartLifecycle, AutoCloseable {
    /** That of Boot's executor, which stops after the web server. */
    static final int PHASE = Integer.MAX_VALUE / 2;

    private final String name;
    private final WorkerSettings settings;
    private final RelaxedExecutor executor;
    private final @Nullable TaskDecorator decorator;
    private final Pools pools;
    private final Timing timing;
    private final Drain drain;
    /** Failures that never reach a worker, because a future or Spring's exception handler takes them. */
    private final LongAdder caught = new LongAdder();

    RelaxedTaskExecutor(
            String name, Values values, @Nullable TaskDecorator decorator, RelaxedPoolBuilder.Shared shared) {
        this.name = name;
        this.settings = WorkerSettings.of(name, values);
        WorkerThreads threads = new WorkerThreads(settings.threadNamePrefix(), shared.classLoader());
        this.executor = PoolKeys.executor(values, PoolKeys.spec(values, shared.policy()), settings)
                .threadFactory(threads)
                .build();
        this.decorator = decorator;
        this.pools = shared.pools();
        this.timing = new Timing(threads);
        this.drain = new Drain(name, executor, threads, settings.shutdownTimeout());
    }

    /** Returns the name that meters and the endpoint use. */
    public String getName() {
        return name;
    }

    /**
     * Returns the executor underneath, to read its counters or resize it. Tasks given to it directly are neither
     * decorated nor timed, and its count of failures leaves out those of this class's futures.
     */
    public RelaxedExecutor getRelaxedExecutor() {
        return executor;
    }

    /** Runs the task. What it throws goes to the worker's uncaught-exception handler. */
    @Override
    public void execute(Runnable task) {
        Runnable entry = Objects.requireNonNull(task, "task");
        long submitted = timing.stamp();
        if (decorator != null) {
            Runnable decorated = Objects.requireNonNull(decorator.decorate(task), "the TaskDecorator returned null");
            entry = new Envelope(task, decorated, timing, submitted);
        } else if (submitted != Timing.UNTIMED) {
            entry = new Envelope(task, task, timing, submitted);
        }
        try {
            executor.execute(entry);
        } catch (RejectedExecutionException e) {
            throw new TaskRejectedException("Executor '" + name + "': " + e.getMessage(), e);
        }
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public Future<?> submit(Runnable task) {
        return submit(Executors.callable(task));
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public <T> Future<T> submit(Callable<T> task) {
        Promise<T> promise = new Promise.Plain<>(task, caught);
        execute(promise);
        return promise;
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public CompletableFuture<Void> submitCompletable(Runnable task) {
        return submitCompletable(Executors.<Void>callable(task, null));
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public <T> CompletableFuture<T> submitCompletable(Callable<T> task) {
        Promise.Completable<T> promise = new Promise.Completable<>(Objects.requireNonNull(task, "task"), caught);
        execute(promise);
        return promise;
    }

    /** Ends a pause. */
    @Override
    public void start() {
        executor.resume();
    }

    /**
     * Pauses: tasks are still accepted, but workers wait before their next one. While the application context closes
     * this does nothing, so that accepted tasks run.
     */
    @Override
    public void stop() {
        if (!pools.isClosing()) {
            executor.pause();
        }
    }

    /** Pauses, waits up to the shutdown timeout for the tasks that are running, and calls back. */
    @Override
    public void stop(Runnable callback) {
        stop();
        if (executor.isPaused()) {
            drain.awaitIdle(TimeUnit.NANOSECONDS.convert(settings.shutdownTimeout()));
        }
        callback.run();
    }

    /** Returns whether the executor is neither paused nor closed. */
    @Override
    public boolean isRunning() {
        return !executor.isPaused() && !executor.isShutdown();
    }

    /** Returns the phase of Boot's own executor, which stops after the web server. */
    @Override
    public int getPhase() {
        return PHASE;
    }

    /**
     * Runs the accepted tasks, and those they submit, and then shuts down. After the shutdown timeout, or if the caller
     * is interrupted, it interrupts the workers, cancels the outstanding futures and logs how many tasks did not run.
     */
    @Override
    public void close() {
        drain.close();
        timing.close();
        pools.remove(this);
    }

    @Override
    public String toString() {
        return "RelaxedTaskExecutor[" + name + ", " + executor + "]";
    }

    WorkerSettings settings() {
        return settings;
    }

    Timing timing() {
        return timing;
    }

    Drain drain() {
        return drain;
    }

    void countFailure() {
        caught.increment();
    }

    long failed() {
        return executor.stats().failed() + caught.sum();
    }
}
