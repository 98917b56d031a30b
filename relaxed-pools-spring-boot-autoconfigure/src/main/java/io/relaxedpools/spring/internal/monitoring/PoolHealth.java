package io.relaxedpools.spring.internal.monitoring;

import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.spring.internal.task.LiveSettings.Size;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.NamedPool;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The pools' health, free of the types that differ between Boot versions. A backlog, a full pool or some stuck tasks
 * show in the details. The status is down only if an executor can do nothing at all: tasks wait, and every worker that
 * it may have is stuck.
 */
record PoolHealth(String status, Map<String, Object> details) {

    static PoolHealth of(PoolRegistry pools) {
        Map<String, Object> details = new LinkedHashMap<>();
        boolean down = false;
        for (NamedPool pool : pools.all()) {
            long waiting = pool.stats().size();
            int capacity = pool.spec().get().capacity();
            Map<String, Object> detail = new LinkedHashMap<>();
            detail.put("waiting", waiting);
            detail.put("capacity", PoolReport.capacity(capacity));
            ManagedExecutor executor = pool.executor();
            if (executor == null) {
                detail.put("full", capacity > 0 && waiting >= capacity);
            } else {
                ExecutorStats stats = executor.core().stats();
                Size size = executor.live().size();
                int maxWorkers = size.maxWorkers();
                // A controller admits no worker beyond its target, but raises that if all are stuck.
                int limit = size.auto() ? size.workers() : maxWorkers;
                int active = stats.activeWorkers();
                int stuck = stats.stuckNow();
                detail.put("saturated", active >= limit && (waiting > 0 || capacity == 0));
                detail.put("full", waiting >= capacity && (capacity > 0 || active >= limit));
                detail.put("activeWorkers", active);
                detail.put("maxWorkers", maxWorkers);
                detail.put("stuck", stuck);
                down |= stuck >= maxWorkers && waiting > 0;
            }
            details.put(pool.name(), detail);
        }
        return new PoolHealth(down ? "DOWN" : "UP", details);
    }
}
