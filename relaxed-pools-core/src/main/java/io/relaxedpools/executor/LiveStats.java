package io.relaxedpools.executor;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.worker.Worker;
import java.util.List;

/** Gathers an executor's counters from the parts that keep them. */
final class LiveStats implements ExecutorStats, Engine.Source {
    private final ExecutorParts parts;

    LiveStats(ExecutorParts parts) {
        this.parts = parts;
    }

    record OfWorker(Worker worker) implements WorkerStats {
        @Override
        public String name() {
            Thread thread = worker.thread();
            return thread == null ? "" : thread.getName();
        }

        @Override
        public long completed() {
            return worker.completed();
        }

        @Override
        public boolean isActive() {
            return worker.isActive();
        }
    }

    @Override
    public Engine engine() {
        return new SpringEngine(parts);
    }

    @Override
    public long size() {
        return parts.backlog.size();
    }

    @Override
    public long steals() {
        return parts.store.steals();
    }

    @Override
    public long failedCas() {
        return parts.store.failedCas();
    }

    @Override
    public int k() {
        return parts.store.k();
    }

    @Override
    public FenceMode fenceMode() {
        return parts.store.fenceFree() ? FenceMode.MEMBARRIER : FenceMode.FULL;
    }

    @Override
    public long completed() {
        return parts.pool.registry().completed();
    }

    @Override
    public long failed() {
        return parts.pool.outcomes().failedOutsideSpring();
    }

    @Override
    public long rejected() {
        return parts.backlog.rejected();
    }

    @Override
    public long stuck() {
        return parts.supervisor.stuckEver();
    }

    @Override
    public int stuckNow() {
        return parts.supervisor.stuckNow();
    }

    @Override
    public int activeWorkers() {
        return parts.pool.active();
    }

    @Override
    public int liveWorkers() {
        return parts.pool.registry().count();
    }

    @Override
    public int remainingCapacity() {
        return parts.backlog.places().remaining();
    }

    @Override
    public List<WorkerStats> workers() {
        return parts.pool.registry().workers().stream()
                .<WorkerStats>map(OfWorker::new)
                .toList();
    }

    @Override
    public String toString() {
        return "ExecutorStats[workers=" + liveWorkers() + ", active=" + activeWorkers() + ", waiting=" + size()
                + ", completed=" + completed() + ", failed=" + failed() + ", rejected=" + rejected() + "]";
    }
}
