package io.relaxedpools.executor;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.Ranges;
import io.relaxedpools.internal.StoreOpener;
import io.relaxedpools.internal.Waiters;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.TimeUnit;

/**
 * An {@link java.util.concurrent.ExecutorService} whose workers take tasks straight from a relaxed pool, in the order
 * that the pool's algorithm promises.
 *
 * <pre>{@code
 * try (RelaxedExecutor executor = RelaxedExecutor.builder(PoolSpec.of(Algorithm.SALSA)).workers(8).build()) {
 *     executor.execute(task);
 * }
 * }</pre>
 *
 * <p>A task that is accepted runs once, or is handed back by {@link #shutdownNow()}. Workers start on demand and exit
 * after the keep-alive time. What a task throws goes to its future, or else to the worker's uncaught-exception handler;
 * the worker carries on, and the next task starts without an interrupt flag.
 *
 * <p>Submitting and taking use no lock. Starting and retiring a worker, pausing, resizing and shutting down do. Idle
 * workers are woken one after another, so a thread that loses its CPU while it wakes one, just after being woken, or
 * in its short spin before parking, delays the others until it runs again.
 */
public final class RelaxedExecutor extends AbstractExecutorService implements AutoCloseable {
    private final Crew crew;
    private final Admission admission;
    private final ExecutorStats stats;
    private final Object specLock = new Object();
    private volatile PoolSpec spec;

    RelaxedExecutor(PoolSpec spec, Size size, ExecutorSettings settings) {
        this.spec = spec;
        this.crew = new Crew(StoreOpener.get().open(spec, settings.placement()), spec.capacity(), size, settings);
        this.admission = new Admission(crew, settings);
        this.stats = new LiveStats(crew, admission);
    }

    /** Starts to describe an executor whose tasks wait in a pool of the given kind. */
    public static RelaxedExecutorBuilder builder(PoolSpec spec) {
        return new RelaxedExecutorBuilder(spec);
    }

    /**
     * Runs the task on a worker or, at capacity, follows the {@link Overload} policy.
     *
     * @throws RejectedExecutionException if the task will not run: the executor is shut down, is at capacity, or has no
     *     worker and cannot start one
     */
    @Override
    public void execute(Runnable task) {
        admission.submit(Objects.requireNonNull(task, "task"));
    }

    @Override
    protected <T> RunnableFuture<T> newTaskFor(Runnable task, T result) {
        return newTaskFor(Executors.callable(task, result));
    }

    @Override
    protected <T> RunnableFuture<T> newTaskFor(Callable<T> task) {
        return new FutureTask<>(task) {
            @Override
            protected void setException(Throwable failure) {
                if (!isCancelled()) {
                    crew.failed.increment();
                }
                super.setException(failure);
            }
        };
    }

    /** Returns a live view of the executor's counters. */
    public ExecutorStats stats() {
        return stats;
    }

    /** Returns the description of the pool, with any capacity or k set since it was built. */
    public PoolSpec spec() {
        return spec;
    }

    /** Returns how many workers start as soon as a task would otherwise wait. */
    public int workers() {
        return crew.size().workers();
    }

    /** Returns how many workers there may be. */
    public int maxWorkers() {
        return crew.size().maxWorkers();
    }

    /**
     * Changes the number of workers. Those beyond the new maximum exit as they finish their tasks, and those beyond
     * {@code workers} once they have been idle for the keep-alive time.
     *
     * @throws IllegalArgumentException unless 1 ≤ {@code workers} ≤ {@code maxWorkers} ≤ 32767
     */
    public void resize(int workers, int maxWorkers) {
        crew.resize(new Size(workers, maxWorkers));
    }

    /**
     * Changes how many tasks may wait, as in {@link PoolSpec#withCapacity}. Tasks already accepted stay. While tasks
     * accepted without a limit remain, racing submitters can each exceed the new one by a task.
     */
    public void setCapacity(int capacity) {
        synchronized (specLock) {
            spec = spec.withCapacity(capacity);
            crew.backlog.setCapacity(capacity);
        }
    }

    /** Fixes k from now on, as in {@link PoolSpec#withK}. */
    public void setK(int k) {
        synchronized (specLock) {
            spec = spec.withK(k);
            crew.backlog.store.setK(k);
        }
    }

    /** Makes workers wait before their next task, while submissions are still accepted. Shutting down resumes. */
    public void pause() {
        crew.setPaused(true);
    }

    /** Ends a pause. */
    public void resume() {
        crew.setPaused(false);
    }

    /** Returns whether the executor is paused. */
    public boolean isPaused() {
        return crew.phase() == Phase.PAUSED;
    }

    /**
     * Waits for an instant at which no task is running and, unless the executor is paused, none is waiting. Called
     * before {@link #shutdown()}, it lets tasks go on submitting follow-up work until all is done.
     *
     * @return false if the time ran out
     */
    public boolean awaitQuiescence(Duration timeout) throws InterruptedException {
        long nanos = Ranges.nanos("timeout", timeout);
        long start = System.nanoTime();
        while (!crew.isQuiescent()) {
            if (Waiters.remaining(nanos, start) <= 0) {
                return false;
            }
            Thread.sleep(1);
        }
        return true;
    }

    @Override
    public void shutdown() {
        crew.advanceTo(Phase.DRAINING);
    }

    /** Interrupts the workers and hands back the tasks that no worker has taken. Their futures stay as they are. */
    @Override
    public List<Runnable> shutdownNow() {
        crew.advanceTo(Phase.STOPPING);
        return crew.backlog.drain();
    }

    @Override
    public boolean isShutdown() {
        return crew.phase().isShutdown();
    }

    @Override
    public boolean isTerminated() {
        return crew.phase() == Phase.TERMINATED;
    }

    /** Waits until the executor has terminated and its threads have ended. */
    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        return crew.awaitTermination(unit.toNanos(timeout));
    }

    /**
     * Shuts down and waits for all accepted tasks. If the caller is interrupted, this goes on as {@link #shutdownNow()},
     * cancels the futures of the tasks that did not run, and returns with the interrupt flag set.
     */
    @Override
    public void close() {
        shutdown();
        boolean interrupted = false;
        boolean ended = false;
        while (!ended) {
            try {
                ended = crew.awaitTermination(Waiters.FOREVER);
            } catch (InterruptedException e) {
                interrupted = true;
                for (Runnable task : shutdownNow()) {
                    if (task instanceof RunnableFuture<?> future) {
                        future.cancel(false);
                    }
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public String toString() {
        return "RelaxedExecutor[" + spec.algorithm() + ", " + crew.phase() + ", " + stats + "]";
    }
}
