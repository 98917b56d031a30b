package io.relaxedpools.executor;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.internal.StoreOpener;
import io.relaxedpools.internal.backlog.Admission;
import io.relaxedpools.internal.backlog.Backlog;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.Route;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.supervise.Supervisor;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import io.relaxedpools.internal.task.JobServices;
import io.relaxedpools.internal.task.MethodLimits;
import io.relaxedpools.internal.task.Outcomes;
import io.relaxedpools.internal.timer.Reporters;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.wait.SpinPolicy;
import io.relaxedpools.internal.worker.PlatformWorkers;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.StartedThreads;
import io.relaxedpools.internal.worker.VirtualWorkers;
import io.relaxedpools.internal.worker.WorkerKind;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** Puts an executor together from the internal packages, each of which knows only those below it. */
final class ExecutorParts {
    final Store<Runnable> store;
    final WorkerKind kind;
    final WorkerPool pool;
    final Backlog backlog;
    final Admission admission;
    final Supervisor supervisor;
    final JobServices services;

    private final StartedThreads threads = new StartedThreads();
    private final String threadNamePrefix;
    private final Map<Engine.Group, Engine.Limits> groupLimits = new ConcurrentHashMap<>();
    private volatile PoolSpec spec;

    ExecutorParts(PoolSpec spec, Size size, ExecutorSettings settings) {
        this.spec = spec;
        this.store = StoreOpener.get().open(spec, settings.placement());
        ThreadFactory factory = settings.threadFactory();
        this.kind = factory == null
                ? new VirtualWorkers(settings.threadNamePrefix())
                : new PlatformWorkers(factory, settings.directThreads(), settings.placement(), threads);
        Timer timer =
                new Timer(body -> threads.track(settings.timerThreadFactory().newThread(body)));
        Reporters reporters = new Reporters(timer, settings.reporterThreadFactory());
        Outcomes outcomes = new Outcomes(this::noteFailure);
        this.pool = new WorkerPool(
                kind,
                size,
                settings.keepAliveNanos(),
                settings.coreTimeout(),
                outcomes,
                workers -> new Backlog(store, spec.capacity(), settings.fair(), workers, timer),
                workers -> new Supervisor(workers, timer, reporters, settings.stuckAfterNanos(), factory == null));
        this.backlog = pool.backlog();
        this.supervisor = (Supervisor) pool.supervision();
        this.admission = new Admission(
                backlog,
                pool,
                policyOf(settings.overload()),
                settings.blockTimeoutNanos(),
                settings.threadNamePrefix());
        // At capacity 0 the next task of a caller that spins would often find the last one still in its place.
        this.services = new JobServices(
                timer,
                reporters,
                outcomes,
                new SpinPolicy(),
                () -> backlog.places().limit() > 0);
        this.threadNamePrefix = settings.threadNamePrefix();
        if (settings.fair()) {
            var unused = backlog.groups();
        }
    }

    private static Admission.Policy policyOf(Overload overload) {
        return overload == Overload.REJECT
                ? Admission.Policy.REJECT
                : overload == Overload.BLOCK ? Admission.Policy.BLOCK : Admission.Policy.CALLER_RUNS;
    }

    /** Gives a job the key and the group of its call. */
    static Job routed(Job job, Engine.Call call) {
        Object key = call.key();
        if (call.group() instanceof Group group) {
            Object tenant = call.tenant();
            job.withShare(new Route(group, tenant == null ? null : new TaskKey(tenant)));
        }
        return job.withKey(key == null ? null : new TaskKey(key));
    }

    <T extends @Nullable Object> JobFuture<T> newFuture(Callable<T> body, Engine.Call call) {
        JobFuture<T> future = new JobFuture<>(body, call, services);
        routed(future.job(), call);
        return future;
    }

    GroupView viewOf(Engine.Group group, Engine.Front front, boolean isSprings) {
        Engine.Limits limits = groupLimits.computeIfAbsent(
                group,
                any -> new MethodLimits(
                        null,
                        null,
                        "A task of group '" + group.rules().name() + "'",
                        "the executor of threads " + threadNamePrefix + "*"));
        return new GroupView(front, group, limits, isSprings, null, null);
    }

    private boolean noteFailure() {
        return pool.noteFailure();
    }

    PoolSpec spec() {
        return spec;
    }

    synchronized void setCapacity(int capacity) {
        spec = spec.withCapacity(capacity);
        backlog.setLimit(capacity);
    }

    synchronized void setK(int k) {
        spec = spec.withK(k);
        store.setK(k);
    }

    synchronized void adaptK() {
        spec = spec.withAdaptiveK();
        store.adaptK();
    }

    boolean isInOwnTask() {
        return pool.isWorkerThread(Thread.currentThread()) || backlog.keys().hasCaller(Thread.currentThread());
    }

    /** Waits for the termination, and then for the platform threads to end. */
    boolean awaitTermination(long nanos) throws InterruptedException {
        long start = System.nanoTime();
        boolean terminated = supervisor.awaitTermination(nanos, start);
        if (terminated) {
            threads.join(nanos, start);
        }
        return terminated;
    }
}
