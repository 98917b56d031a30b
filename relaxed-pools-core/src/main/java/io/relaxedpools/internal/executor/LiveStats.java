package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.internal.store.Store;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gathers an executor's counters from the parts that keep them. */
public final class LiveStats implements ExecutorStats {
    private final Store<Runnable> store;
    private final Backlog backlog;
    private final WorkerStates states;
    private final WorkerRegistry registry;
    private final StuckWatch stuckWatch;
    private final Failures failed;
    private final Admission admission;

    LiveStats(
            Store<Runnable> store,
            Backlog backlog,
            WorkerStates states,
            WorkerRegistry registry,
            StuckWatch stuckWatch,
            Failures failed,
            Admission admission) {
        this.store = store;
        this.backlog = backlog;
        this.states = states;
        this.registry = registry;
        this.stuckWatch = stuckWatch;
        this.failed = failed;
        this.admission = admission;
    }

    @Override
    public long size() {
        backlog.purge();
        return backlog.size();
    }

    @Override
    public long steals() {
        return store.steals();
    }

    @Override
    public long failedCas() {
        return store.failedCas();
    }

    @Override
    public int k() {
        return store.k();
    }

    @Override
    public FenceMode fenceMode() {
        return store.fenceFree() ? FenceMode.MEMBARRIER : FenceMode.FULL;
    }

    @Override
    public long completed() {
        return registry.completed();
    }

    @Override
    public long failed() {
        return failed.seen();
    }

    @Override
    public long rejected() {
        return admission.rejected();
    }

    @Override
    public long stuck() {
        return stuckWatch.reported();
    }

    @Override
    public int stuckNow() {
        return stuckWatch.stillStuck();
    }

    @Override
    public int activeWorkers() {
        return states.activeCount();
    }

    @Override
    public int liveWorkers() {
        return registry.count();
    }

    @Override
    public int remainingCapacity() {
        backlog.purge();
        return backlog.remainingCapacity();
    }

    @Override
    public List<WorkerStats> workers() {
        return List.copyOf(registry.workers());
    }

    /** Takes a function that names what a worker's thread is running, if it can, for the log of stuck tasks. */
    public void nameTasksBy(Function<Thread, @Nullable String> names) {
        stuckWatch.nameTasksBy(names);
    }

    /** Returns the name of the task that one of {@link #workers} is running, if it has one. */
    public @Nullable String taskOf(WorkerStats worker) {
        Thread thread = ((Worker) worker).thread();
        return thread == null ? null : stuckWatch.taskOn(thread);
    }

    @Override
    public String toString() {
        return "ExecutorStats[workers=" + liveWorkers() + ", active=" + activeWorkers() + ", waiting=" + size()
                + ", completed=" + completed() + ", failed=" + failed() + ", rejected=" + rejected() + "]";
    }
}
