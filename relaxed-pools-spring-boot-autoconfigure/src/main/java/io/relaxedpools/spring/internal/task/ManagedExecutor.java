package io.relaxedpools.spring.internal.task;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import io.relaxedpools.internal.executor.ExecutorAccess;
import io.relaxedpools.internal.executor.LiveStats;
import io.relaxedpools.spring.internal.settings.GrowWhen;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.settings.WorkerSettings;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;

/**
 * A core executor with the decorator, timing and shutdown that an application context adds. The bean that users see
 * may be a proxy, so the rest of this module works with this instead.
 */
public final class ManagedExecutor implements Executor, TaskFuture.Owner {
    /** The logger of all that concerns executors, under the name of the public class. */
    public static final Log LOG = LogFactory.getLog("io.relaxedpools.spring.RelaxedTaskExecutor");
    /** The lifecycle phase of Boot's executor, which stops after the web server. */
    public static final int PHASE = Integer.MAX_VALUE / 2;

    private final String name;
    private final WorkerSettings settings;
    private final LiveSettings live;
    private final RelaxedExecutor core;
    private final Executor instrumented;

    private final @Nullable TaskDecorator decorator;
    private final PoolRegistry pools;
    private final TimingSampler timing;
    private final ExecutorShutdown shutdown;
    private final ExecutorPause pause;
    private final @Nullable SubmitGate gate;
    private final MethodRegistry methods;
    private final RunningMethods running;
    private final RelaxedCalls calls;

    public ManagedExecutor(
            String name,
            PoolSpec spec,
            SettingValues values,
            @Nullable TaskDecorator decorator,
            PoolRegistry pools,
            @Nullable ClassLoader classLoader) {
        this.name = name;
        this.settings = WorkerSettings.of(name, values);
        WorkerThreadFactory threads = new WorkerThreadFactory(settings.threadNamePrefix(), classLoader);
        RelaxedExecutorBuilder builder = PoolKeys.executor(values, spec, settings);
        this.core = (settings.isVirtual() ? builder : builder.threadFactory(threads)).build();
        if (values.get(PoolKeys.GROW_WHEN).orElse(GrowWhen.WAITING) == GrowWhen.FULL) {
            ExecutorAccess.poolOf(core).growOnlyWhenFull();
        }
        this.live = new LiveSettings(core, settings.isVirtual(), values);
        this.instrumented = TracingAgents.instrumented(core);
        this.decorator = decorator;
        this.pools = pools;
        this.timing = new TimingSampler(threads);
        this.shutdown = new ExecutorShutdown(name, core, threads, settings.shutdown());
        this.pause = new ExecutorPause(core, threads, settings.shutdown(), pools);
        boolean holdsSubmitters = settings.shutdown().threadPerTask() && settings.overload() == Overload.BLOCK;
        this.gate = holdsSubmitters ? new SubmitGate(core::shutdown) : null;
        this.methods = new MethodRegistry(threads);
        this.running = new RunningMethods(settings.isVirtual());
        this.calls = new RelaxedCalls(this, threads);
        ((LiveStats) core.stats()).nameTasksBy(running::on);
    }

    @Override
    public void execute(Runnable task) {
        execute(task, instrumented);
    }

    public Executor forKey(Object key) {
        Executor ordered = TracingAgents.instrumented(new KeyedService(core.forKey(key), core));
        return task -> execute(task, ordered);
    }

    private void execute(Runnable task, Executor target) {
        Runnable entry = Objects.requireNonNull(task, "task");
        long submitted = timing.stamp();
        if (decorator != null) {
            Runnable decorated = Objects.requireNonNull(decorator.decorate(task), "the TaskDecorator returned null");
            entry = new DecoratedTask(task, decorated, timing, submitted);
        } else if (submitted != TimingSampler.UNTIMED || task instanceof RelaxedFuture) {
            entry = new DecoratedTask(task, task, timing, submitted);
        }
        try {
            if (gate == null) {
                target.execute(entry);
                return;
            }
            gate.enter();
            try {
                target.execute(entry);
            } finally {
                gate.leave();
            }
        } catch (RejectedExecutionException e) {
            throw rejection(e);
        }
    }

    TaskRejectedException rejection(RejectedExecutionException cause) {
        return new TaskRejectedException("Executor '" + name + "': " + cause.getMessage(), cause);
    }

    public <T> Future<T> submit(Callable<T> task) {
        RelaxedCall call = calls.recognise();
        if (call != null) {
            return calls.submit(call, task);
        }
        TaskFuture<T> future = new TaskFuture.Plain<>(task, this);
        execute(future);
        return future;
    }

    public <T> CompletableFuture<T> submitCompletable(Callable<T> task) {
        RelaxedCall call = calls.recognise();
        if (call != null) {
            return calls.submit(call, task);
        }
        TaskFuture.Completable<T> future = new TaskFuture.Completable<>(Objects.requireNonNull(task, "task"), this);
        execute(future);
        return future;
    }

    /** Takes on a method, whose meters exist from now on. See {@link AsyncMethod} for the handler. */
    public AsyncMethod register(String method, @Nullable BiConsumer<Throwable, Object[]> handler) {
        return new AsyncMethod(method, this, pools.metersMethods() ? methods.of(method) : null, handler);
    }

    /** Returns the name of the {@code @Async} method that a worker is in, if any. */
    public @Nullable String methodOn(ExecutorStats.WorkerStats worker) {
        return ((LiveStats) core.stats()).taskOf(worker);
    }

    public ExecutorPause pause() {
        return pause;
    }

    public void close() {
        shutdown.close(gate == null ? core::shutdown : gate::close, () -> {
            timing.close();
            methods.close();
            calls.close();
        });
        pools.remove(this);
    }

    public String name() {
        return name;
    }

    public RelaxedExecutor core() {
        return core;
    }

    public WorkerSettings settings() {
        return settings;
    }

    public LiveSettings live() {
        return live;
    }

    public TimingSampler timing() {
        return timing;
    }

    public MethodRegistry methods() {
        return methods;
    }

    public RelaxedCalls calls() {
        return calls;
    }

    RunningMethods running() {
        return running;
    }

    public ExecutorShutdown shutdown() {
        return shutdown;
    }

    @Override
    public void taskCancelled() {
        // A decorated task stays: see DecoratedTask.
        if (decorator == null) {
            taskDropped();
        }
    }

    void taskDropped() {
        ExecutorAccess.poolOf(core).backlog().taskCancelled();
    }

    @Override
    public void spinUntilDone(Future<?> future, long nanos) {
        ExecutorAccess.poolOf(core).spinUntilDone(future, nanos);
    }

    @Override
    public void countFailure() {
        ExecutorAccess.poolOf(core).failures().countUnseen();
    }

    public long failed() {
        return ExecutorAccess.poolOf(core).failures().all();
    }
}
