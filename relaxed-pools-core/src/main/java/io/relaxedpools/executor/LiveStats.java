package io.relaxedpools.executor;

import io.relaxedpools.internal.store.Store;
import java.util.List;

/** Gathers an executor's counters from the parts that keep them. */
final class LiveStats implements ExecutorStats {
    private final Store<Runnable> store;
    private final Crew crew;
    private final Admission admission;

    LiveStats(Crew crew, Admission admission) {
        this.store = crew.backlog.store;
        this.crew = crew;
        this.admission = admission;
    }

    @Override
    public long size() {
        return store.size();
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
        return crew.roll.completed();
    }

    @Override
    public long failed() {
        return crew.failed.sum();
    }

    @Override
    public long rejected() {
        return admission.rejected();
    }

    @Override
    public long stuck() {
        return crew.stuckWatch.reported();
    }

    @Override
    public int stuckNow() {
        return crew.stuckWatch.stillStuck();
    }

    @Override
    public int activeWorkers() {
        return crew.activity.count();
    }

    @Override
    public int liveWorkers() {
        return crew.roll.count();
    }

    @Override
    public int remainingCapacity() {
        return crew.backlog.remainingCapacity();
    }

    @Override
    public List<WorkerStats> workers() {
        return List.copyOf(crew.roll.workers());
    }

    @Override
    public String toString() {
        return "ExecutorStats[workers=" + liveWorkers() + ", active=" + activeWorkers() + ", waiting=" + size()
                + ", completed=" + completed() + ", failed=" + failed() + ", rejected=" + rejected() + "]";
    }
}
