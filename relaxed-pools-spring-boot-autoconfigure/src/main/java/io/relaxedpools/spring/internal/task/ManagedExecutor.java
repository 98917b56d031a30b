package io.relaxedpools.spring.internal.task;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import io.relaxedpools.executor.TaskGroup;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Style;
import io.relaxedpools.spring.internal.settings.GroupKeys;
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
import java.util.concurrent.atomic.AtomicReference;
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
public final class ManagedExecutor implements Executor {
    /** The logger of all that concerns executors, under the name of the public class. */
    public static final Log LOG = LogFactory.getLog("io.relaxedpools.spring.RelaxedTaskExecutor");
    /** The lifecycle phase of Boot's executor, which stops after the web server. */
    public static final int PHASE = Integer.MAX_VALUE / 2;

    private final String name;
    private final WorkerSettings settings;
    private final LiveSettings live;
    private final RelaxedExecutor core;
    private final Engine engine;
    private final Executor instrumented;

    private final @Nullable TaskDecorator decorator;
    private final PoolRegistry pools;
    private final TimingSampler timing;
    private final ExecutorShutdown shutdown;
    private final ExecutorPause pause;
    private final @Nullable SubmitGate gate;
    private final MethodRegistry methods;
    private final GroupRegistry groups;
    private final Engine.Front front = new Front();

    public ManagedExecutor(
            String name,
            PoolSpec spec,
            SettingValues values,
            @Nullable TaskDecorator decorator,
            PoolRegistry pools,
            @Nullable ClassLoader classLoader) {
        this.name = name;
        this.settings = WorkerSettings.of(name, values);
        this.core = build(PoolKeys.executor(values, spec, settings), classLoader);
        this.engine = Engine.behind(core.stats());
        if (values.get(PoolKeys.GROW_WHEN).orElse(GrowWhen.WAITING) == GrowWhen.FULL) {
            engine.growOnlyWhenFull();
        }
        engine.watchWaits();
        this.live = new LiveSettings(core, engine, settings.isVirtual(), values);
        Executor traced = TracingAgents.instrumented(core);
        this.instrumented =
                settings.overload() == Overload.CALLER_RUNS ? entry -> StopGuard.submitApart(traced, entry) : traced;
        this.decorator = decorator;
        this.pools = pools;
        this.timing = new TimingSampler(engine, null);
        Daemons threads = new Daemons(settings.threadNamePrefix(), classLoader);
        this.shutdown = new ExecutorShutdown(name, core, threads, settings.shutdown());
        this.pause = new ExecutorPause(core, threads, settings.shutdown(), pools);
        boolean holdsSubmitters = settings.shutdown().threadPerTask() && settings.overload() == Overload.BLOCK;
        this.gate = holdsSubmitters ? new SubmitGate(core::shutdown) : null;
        this.methods = new MethodRegistry(engine, timing);
        this.groups = new GroupRegistry(engine, pools::groups);
        pools.databases().add(engine);
    }

    /** An executor's threads get the context class loader of its builder. */
    private static RelaxedExecutor build(RelaxedExecutorBuilder builder, @Nullable ClassLoader classLoader) {
        Thread thread = Thread.currentThread();
        ClassLoader own = thread.getContextClassLoader();
        thread.setContextClassLoader(classLoader);
        try {
            return builder.build();
        } finally {
            thread.setContextClassLoader(own);
        }
    }

    @Override
    public void execute(Runnable task) {
        hand(wrap(task));
    }

    public Executor forKey(Object key) {
        Keyed call = new Keyed(Objects.requireNonNull(key, "key"), Style.FUTURE);
        return task -> front.execute(task, call);
    }

    private record Keyed(Object key, Style style) implements Engine.Call {}

    public TaskGroup group(GroupSpec spec) {
        return (TaskGroup) engine.viewOf(groups.of(engine.rulesOf(Objects.requireNonNull(spec, "spec"))), front);
    }

    private final class Front implements Engine.Front {
        @Override
        public void execute(Runnable task, Engine.Call call) {
            hand(engine.routed(wrap(task), call));
        }

        @Override
        public <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> body, Engine.Call call) {
            AtomicReference<Engine.@Nullable Task<T>> own = new AtomicReference<>();
            Engine.Task<T> task = engine.newTask(
                    () -> new StopGuard(Objects.requireNonNull(own.get()), "A task", null, shutdown).around(body),
                    call);
            own.set(task);
            return submitTask(task);
        }
    }

    public <T> Future<T> submit(Callable<T> task) {
        return submit(task, Style.FUTURE);
    }

    public <T> CompletableFuture<T> submitCompletable(Callable<T> task) {
        return submit(task, Style.COMPLETABLE);
    }

    private <T> CompletableFuture<T> submit(Callable<T> body, Style style) {
        MethodCall call = MethodCall.beingSubmittedTo(this);
        return submitTask(call != null ? call.adopt(engine, body, style) : engine.newTask(body, style));
    }

    private <T extends @Nullable Object> CompletableFuture<T> submitTask(Engine.Task<T> task) {
        try {
            Runnable wrapper = wrap(task);
            hand(entryOf(task, wrapper));
        } catch (RuntimeException | Error e) {
            // One that timed out while its submitter was blocked has its outcome already.
            if (task.withdraw() || !(e instanceof RejectedExecutionException)) {
                throw e;
            }
        }
        return task.future();
    }

    @SuppressWarnings("ReferenceEquality")
    private Runnable entryOf(Engine.Task<?> task, Runnable wrapper) {
        try {
            return task.entry(wrapper, wrapper instanceof DecoratedTask envelope && envelope.decorated() != task);
        } catch (RejectedExecutionException e) {
            throw rejection(e);
        }
    }

    private Runnable wrap(Runnable task) {
        Objects.requireNonNull(task, "task");
        long submitted = timing.stamp();
        if (decorator != null) {
            Runnable decorated = Objects.requireNonNull(decorator.decorate(task), "the TaskDecorator returned null");
            return new DecoratedTask(task, decorated, timing, submitted);
        }
        return submitted == TimingSampler.UNTIMED ? task : new DecoratedTask(task, task, timing, submitted);
    }

    private void hand(Runnable entry) {
        try {
            if (gate == null) {
                instrumented.execute(entry);
                return;
            }
            gate.enter();
            try {
                instrumented.execute(entry);
            } finally {
                gate.leave();
            }
        } catch (RejectedExecutionException e) {
            throw rejection(e);
        }
    }

    private TaskRejectedException rejection(RejectedExecutionException cause) {
        return new TaskRejectedException("Executor '" + name + "': " + cause.getMessage(), cause);
    }

    /** Takes on a method, whose meters exist from now on. See {@link AsyncMethod} for the handler. */
    public AsyncMethod register(
            String method, @Nullable String group, @Nullable BiConsumer<Throwable, Object[]> handler) {
        return new AsyncMethod(
                method,
                this,
                group == null ? null : groups.of(group),
                pools.metersMethods() ? methods.of(method) : null,
                handler);
    }

    /** Returns whether it or a group that it may get has a controller. */
    public boolean isSized() {
        return live.size().auto()
                || pools.groups().names().stream()
                        .anyMatch(group -> GroupKeys.isAuto(pools.groups().valuesOf(group)))
                || groups.all().stream().anyMatch(group -> group.sizingReason() != null);
    }

    public Databases databases() {
        return pools.databases();
    }

    public ExecutorPause pause() {
        return pause;
    }

    public void close() {
        shutdown.close(gate == null ? core::shutdown : gate::close, () -> {
            methods.close();
            groups.close();
            pools.databases().remove(engine);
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

    public GroupRegistry groups() {
        return groups;
    }

    public Engine engine() {
        return engine;
    }

    public ExecutorShutdown shutdown() {
        return shutdown;
    }

    public long failed() {
        return engine.failed();
    }
}
