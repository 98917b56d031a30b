package io.relaxedpools.spring;

import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.TaskGroup;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.SchedulingTaskExecutor;

/**
 * Spring's face of a {@link RelaxedExecutor}: it adds task decorators, timing, and the application context's lifecycle.
 * Instances come from the settings or from the {@link RelaxedPoolBuilder} bean, and run tasks without being started.
 *
 * <p>Tasks start in the order that the pool's algorithm promises, which need not be the order of submission. Every
 * method that takes a task throws {@link TaskRejectedException} if the task will not run.
 *
 * <p>The class is open only so that Spring can proxy it.
 *
 * <p>If a decorator throws while it decorates, the submitter gets the exception and the task is not accepted. If it
 * throws around the task, the task's future fails.
 */
public class RelaxedTaskExecutor implements SchedulingTaskExecutor, SmartLifecycle, AutoCloseable {
    private final ManagedExecutor executor;
    private final boolean virtualThreads;

    RelaxedTaskExecutor(ManagedExecutor executor, boolean virtualThreads) {
        this.virtualThreads = virtualThreads;
        this.executor = executor;
    }

    /** Returns the name that meters and the endpoint use. */
    public String getName() {
        return executor.name();
    }

    /**
     * Returns the executor underneath, to read its counters or resize it. Tasks given to it directly are neither
     * decorated nor timed, and its count of failures leaves out those of this class's futures.
     */
    public RelaxedExecutor getRelaxedExecutor() {
        return executor.core();
    }

    /** Runs the task. What it throws goes to the worker's uncaught-exception handler. */
    @Override
    public void execute(Runnable task) {
        executor.execute(task);
    }

    /**
     * Returns an executor whose tasks run one at a time and in the order of submission, together with all others on this
     * executor that have an equal key, those of {@link RelaxedTask} included. They are decorated, timed and rejected as
     * those of {@link #execute} are. See {@link RelaxedExecutor#forKey} for the guarantees.
     */
    public Executor forKey(Object key) {
        return executor.forKey(key);
    }

    /**
     * Returns the way into a group, whose tasks are decorated, timed and rejected as those of {@link #execute} are. Methods
     * of the same group share it. Its values under {@code relaxed.groups}, and those set at the endpoint, win over the
     * spec's. See {@link RelaxedExecutor#group}.
     */
    public TaskGroup group(GroupSpec spec) {
        return executor.group(spec);
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public Future<?> submit(Runnable task) {
        return submit(Executors.callable(task));
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public <T> Future<T> submit(Callable<T> task) {
        return executor.submit(task);
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public CompletableFuture<Void> submitCompletable(Runnable task) {
        return submitCompletable(Executors.<Void>callable(task, null));
    }

    /** Runs the task, and returns a future that is cancelled if the executor closes without finishing it. */
    @Override
    public <T> CompletableFuture<T> submitCompletable(Callable<T> task) {
        return executor.submitCompletable(task);
    }

    /**
     * Returns true, as a thread pool does, unless tasks run on virtual threads or the application has switched Boot's
     * on. Spring then expects an executor for blocking work, and would keep that work on an event loop if this one
     * declined it.
     */
    @Override
    public boolean prefersShortLivedTasks() {
        return !virtualThreads && !executor.settings().isVirtual();
    }

    /** Ends a pause. */
    @Override
    public void start() {
        executor.core().resume();
    }

    /**
     * Pauses: tasks are still accepted, but workers wait before their next one. While the application context closes
     * this does nothing, so that accepted tasks run.
     */
    @Override
    public void stop() {
        executor.pause().begin();
    }

    /**
     * Pauses, and calls back when the running tasks have ended, perhaps on another thread. In the place of Boot's
     * executor of virtual threads, which a context never pauses, it only calls back.
     */
    @Override
    public void stop(Runnable callback) {
        if (executor.pause().followsContext()) {
            stop();
        }
        executor.pause().whenIdle(callback);
    }

    /** Returns whether the executor is neither paused nor closed. */
    @Override
    public boolean isRunning() {
        return !executor.core().isPaused() && !executor.core().isShutdown();
    }

    /** Returns the phase of Boot's own executor, which stops after the web server. */
    @Override
    public int getPhase() {
        return ManagedExecutor.PHASE;
    }

    /**
     * Runs the accepted tasks, and those they submit, and then shuts down. After the shutdown timeout, or if the caller
     * is interrupted, it interrupts the workers, cancels the outstanding futures and logs how many tasks did not run.
     * The application's executor closes as Boot's own would if Boot's shutdown settings or its virtual threads apply.
     */
    @Override
    public void close() {
        executor.close();
    }

    @Override
    public String toString() {
        return "RelaxedTaskExecutor[" + executor.name() + ", " + executor.core() + "]";
    }

    ManagedExecutor managed() {
        return executor;
    }

    /** Returns null unless the executor is one of these or a proxy of one. A mock has nothing in its field. */
    static @Nullable ManagedExecutor managedOf(Object executor) {
        Object target = AopProxyUtils.getSingletonTarget(executor);
        if (target != null) {
            return managedOf(target);
        }
        return executor instanceof RelaxedTaskExecutor relaxed ? relaxed.executor : null;
    }
}
