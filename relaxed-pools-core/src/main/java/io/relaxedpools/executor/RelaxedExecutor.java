package io.relaxedpools.executor;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.Ranges;
import io.relaxedpools.internal.backlog.Admission;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.task.FirstResult;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.worker.Phase;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.WorkerKind;
import io.relaxedpools.internal.worker.WorkerPool;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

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
 * <p>A task that is accepted runs once, or is handed back by {@link #shutdownNow()}, unless its future is cancelled
 * first, which frees its place. Workers start on demand and exit
 * after the keep-alive time. What a task throws goes to its future, or else to the worker's uncaught-exception handler;
 * the worker carries on, and the next task starts without an interrupt flag.
 *
 * <p>Submitting and taking use no lock, except a key's own and, in an executor with groups, the workers'. Starting and retiring a worker, pausing, resizing and shutting down do; on
 * virtual threads, a worker starts for each task that finds the limit not reached. Idle
 * workers are woken one after another, so a thread that loses its CPU while it wakes one, just after being woken, or
 * in its short spin before parking, delays the others until it runs again.
 */
public final class RelaxedExecutor extends AbstractExecutorService implements AutoCloseable {
    private final ExecutorParts parts;
    private final WorkerPool pool;
    private final WorkerKind kind;
    private final Admission admission;
    private final ExecutorStats stats;

    RelaxedExecutor(PoolSpec spec, Size size, ExecutorSettings settings) {
        this.parts = new ExecutorParts(spec, size, settings);
        this.pool = parts.pool;
        this.kind = parts.kind;
        this.admission = parts.admission;
        this.stats = new LiveStats(parts);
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
        Objects.requireNonNull(task, "task");
        admission.submit(kind.prepare(entryFor(task)));
    }

    private Runnable entryFor(Runnable task) {
        Job job = task instanceof JobFuture<?> future ? future.jobFor(parts.services) : null;
        return job != null ? job : task;
    }

    /**
     * Returns a view whose tasks run one at a time, in the order of submission, together with those of any equal key.
     * Each sees the writes of the one before, and one that throws does not stop the rest. Other keys run side by side.
     *
     * <p>The tasks count towards the capacity. Where {@link Overload#CALLER_RUNS} would overtake a task of the key, the
     * submitter waits as under {@link Overload#BLOCK}. A view is cheap, and need not be kept.
     *
     * <p>A task that waits for a later one of its own key waits for ever. One that submits to its own key while the
     * executor is full may wait out the block timeout, and is then rejected.
     *
     * @param key must not change in {@code equals} while it has tasks
     */
    public Executor forKey(Object key) {
        TaskKey own = new TaskKey(Objects.requireNonNull(key, "key"));
        return task -> {
            Runnable entry = entryFor(Objects.requireNonNull(task, "task"));
            admission.submit(kind.prepare((entry instanceof Job job ? job : new Job(entry)).withKey(own)));
        };
    }

    /**
     * Returns the way into the group of that name, which has the spec's weight and limits from now on. A group lasts as long
     * as the executor, so names should be few; tenants may be many.
     *
     * <p>Once an executor has a group, the tasks that are in none form one of weight 1. All tasks then wait in their
     * tenant's order and not in the pool, and workers share a short lock to take them.
     */
    public TaskGroup group(GroupSpec spec) {
        Objects.requireNonNull(spec, "spec");
        return parts.viewOf(parts.backlog.groups().define(spec.rules()), new PlainFront(parts), false);
    }

    @Override
    protected <T> RunnableFuture<T> newTaskFor(Runnable task, T result) {
        return newTaskFor(Executors.callable(task, result));
    }

    @Override
    protected <T> RunnableFuture<T> newTaskFor(Callable<T> task) {
        return new JobFuture<>(task, null, parts.services);
    }

    private <T> CompletableFuture<T> submitCompletable(Callable<T> task) {
        JobFuture<T> future = new JobFuture<>(task, null, parts.services);
        execute(future);
        return future;
    }

    @Override
    public <T> T invokeAny(Collection<? extends Callable<T>> tasks) throws InterruptedException, ExecutionException {
        try {
            return FirstResult.of(tasks, Parking.FOREVER, this::submitCompletable);
        } catch (TimeoutException e) {
            throw new AssertionError("a wait without a timeout timed out", e);
        }
    }

    @Override
    public <T> T invokeAny(Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
            throws InterruptedException, ExecutionException, TimeoutException {
        return FirstResult.of(tasks, unit.toNanos(timeout), this::submitCompletable);
    }

    /** Returns a live view of the executor's counters. */
    public ExecutorStats stats() {
        return stats;
    }

    /** Returns the description of the pool, with any capacity or k set since it was built. */
    public PoolSpec spec() {
        return parts.spec();
    }

    /**
     * Returns how many workers start as soon as a task would otherwise wait. Under {@link
     * RelaxedExecutorBuilder#autoWorkers()} that is the controller's present target.
     */
    public int workers() {
        return pool.size().workers();
    }

    /** Returns how many workers there may be. */
    public int maxWorkers() {
        return pool.size().maxWorkers();
    }

    /**
     * Changes the number of workers. Those beyond the new maximum exit as they finish their tasks, and those beyond
     * {@code workers} once they have been idle for the keep-alive time. This ends {@link
     * RelaxedExecutorBuilder#autoWorkers()}.
     *
     * @throws IllegalArgumentException unless 1 ≤ {@code workers} ≤ {@code maxWorkers} ≤ 32767
     */
    public void resize(int workers, int maxWorkers) {
        pool.resize(new Size(workers, maxWorkers));
    }

    /**
     * Changes how many tasks may wait, as in {@link PoolSpec#withCapacity}. Tasks already accepted stay. Imposing a
     * limit on an executor that was built without one counts the backlog once, and misses the tasks that come or go at
     * that moment.
     */
    public void setCapacity(int capacity) {
        parts.setCapacity(capacity);
    }

    /** Fixes k from now on, as in {@link PoolSpec#withK}. */
    public void setK(int k) {
        parts.setK(k);
    }

    /**
     * Makes workers wait before their next task. Submissions are still accepted, and no worker runs one that follows
     * this call until the pause ends. Shutting down resumes.
     */
    public void pause() {
        pool.moveTo(Phase.PAUSED);
    }

    /** Ends a pause. */
    public void resume() {
        pool.moveTo(Phase.RUNNING);
    }

    /** Returns whether the executor is paused. */
    public boolean isPaused() {
        return pool.phase() == Phase.PAUSED;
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
        while (!pool.isQuiescent()) {
            if (Parking.remaining(nanos, start) <= 0) {
                return false;
            }
            Thread.sleep(1);
        }
        return true;
    }

    @Override
    public void shutdown() {
        pool.moveTo(Phase.DRAINING);
    }

    /** Interrupts the workers and hands back the tasks that no worker has taken, each key's in order. Their futures stay as they are. */
    @Override
    public List<Runnable> shutdownNow() {
        pool.moveTo(Phase.STOPPING);
        return parts.backlog.drain();
    }

    @Override
    public boolean isShutdown() {
        return pool.isShutdown();
    }

    @Override
    public boolean isTerminated() {
        return pool.phase() == Phase.TERMINATED;
    }

    /** Waits until the executor has terminated and its platform threads have ended. */
    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        return parts.awaitTermination(unit.toNanos(timeout));
    }

    /**
     * Shuts down and waits for all accepted tasks. If the caller is interrupted, this goes on as {@link #shutdownNow()},
     * cancels the futures of the tasks that did not run, and returns with the interrupt flag set. Called by one of the
     * executor's own tasks, it shuts down and returns at once.
     *
     * <p>It cannot cancel a future that a task hides, such as one from {@code CompletableFuture.supplyAsync} or an
     * {@code ExecutorCompletionService}. That stays incomplete.
     */
    @Override
    public void close() {
        shutdown();
        if (parts.isInOwnTask()) {
            return;
        }
        boolean interrupted = false;
        boolean ended = false;
        while (!ended) {
            try {
                ended = parts.awaitTermination(Parking.FOREVER);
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
        return "RelaxedExecutor[" + spec().algorithm() + ", " + pool.phase() + ", " + stats + "]";
    }
}
