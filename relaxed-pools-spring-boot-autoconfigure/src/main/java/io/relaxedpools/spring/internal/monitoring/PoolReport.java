package io.relaxedpools.spring.internal.monitoring;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats;
import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.settings.Key;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.WorkerSettings;
import io.relaxedpools.spring.internal.task.ConnectionSlots;
import io.relaxedpools.spring.internal.task.Databases;
import io.relaxedpools.spring.internal.task.LiveSettings.Size;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.NamedPool;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Describes pools for people. Plain maps suit Jackson 2 and 3 alike, and need no reflection. */
public final class PoolReport {

    private PoolReport() {}

    /** Returns the start-up log's account of an executor. */
    public static String summary(ManagedExecutor executor) {
        RelaxedExecutor core = executor.core();
        PoolSpec spec = core.spec();
        return Key.spell(spec.algorithm())
                + ": workers=" + workers(executor)
                + ", max-workers=" + core.maxWorkers()
                + ", capacity=" + capacity(spec.capacity())
                + ", overload=" + Key.spell(executor.settings().overload())
                + ", affinity=" + Key.spell(executor.settings().affinity())
                + ", backoff=" + Key.spell(spec.contentionPolicy().kind())
                + ", fence=" + Key.spell(core.stats().fenceMode())
                + (executor.settings().isVirtual() ? ", threads=virtual" : "")
                + (executor.settings().fair() ? ", fair=true" : "");
    }

    static Map<String, Object> cpu(ContentionProfile profile) {
        Cpu cpu = Cpu.current();
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("vendor", cpu.vendor());
        report.put("model", cpu.model());
        report.put("architecture", Key.spell(cpu.architecture()));
        report.put("usableCpus", cpu.usableCpus());
        report.put("profile", profile.name());
        report.put("provenance", Key.spell(profile.provenance()));
        return report;
    }

    public static Map<String, Object> pool(NamedPool pool) {
        Map<String, Object> settings = settings(pool.spec().get());
        Map<String, Object> counts = counts(pool.stats());
        ManagedExecutor executor = pool.executor();
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("name", pool.name());
        report.put("type", executor == null ? "queue" : "executor");
        report.put("fenceMode", Key.spell(pool.stats().fenceMode()));
        report.put("settings", settings);
        report.put("counts", counts);
        if (executor != null) {
            RelaxedExecutor core = executor.core();
            addSettings(settings, executor);
            addCounts(counts, executor);
            report.put("state", core.isShutdown() ? "closed" : core.isPaused() ? "paused" : "running");
            String reason = executor.live().sizingReason();
            if (reason != null) {
                report.put("sizing", Map.of("target", core.workers(), "reason", reason));
            }
            Map<String, Object> databases = executor.isSized() ? databases(executor.databases()) : Map.of();
            if (!databases.isEmpty()) {
                report.put("databases", databases);
            }
            Map<String, Object> groups = new LinkedHashMap<>();
            executor.groups().all().forEach(group -> groups.put(group.rules().name(), GroupReport.of(group)));
            if (!groups.isEmpty()) {
                report.put("groups", groups);
            }
            report.put(
                    "workers",
                    core.stats().workers().stream()
                            .map(worker -> worker(worker, executor))
                            .toList());
        }
        return report;
    }

    /** Returns a sentence for the start-up log, or null if there is no connection pool. */
    public static @Nullable String summary(Databases databases) {
        List<String> limits = new ArrayList<>();
        databases
                .pools()
                .forEach((manager, pool) -> limits.add(ConnectionSlots.limitOf(pool.connections()) + " of the "
                        + pool.connections() + " connections of '" + manager + "'"));
        return limits.isEmpty()
                ? null
                : "Transactions under auto use at most " + String.join(" and ", limits)
                        + ", unless their group has a number as its concurrency";
    }

    private static Map<String, Object> databases(Databases databases) {
        Map<String, Object> report = new LinkedHashMap<>();
        databases.pools().forEach((manager, pool) -> {
            Map<String, Object> counts = new LinkedHashMap<>();
            counts.put("connections", pool.connections());
            counts.put("limit", ConnectionSlots.limitOf(pool.connections()));
            counts.put("open", databases.slotsOf(pool).held());
            counts.put("waiting", databases.slotsOf(pool).waiting());
            report.put(manager, counts);
        });
        return report;
    }

    private static Map<String, Object> settings(PoolSpec spec) {
        Map<String, Object> settings = new LinkedHashMap<>();
        settings.put("algorithm", Key.spell(spec.algorithm()));
        settings.put("capacity", capacity(spec.capacity()));
        settings.put("chunkSize", spec.chunkSize());
        settings.put("k", spec.isAdaptiveK() ? "auto" : spec.k());
        settings.put("treeHeight", spec.treeHeight());
        settings.put("partitions", spec.partitions());
        settings.put("backoff", spec.contentionPolicy().toString());
        return settings;
    }

    private static void addSettings(Map<String, Object> settings, ManagedExecutor executor) {
        WorkerSettings fixed = executor.settings();
        settings.put("workers", workers(executor));
        settings.put("maxWorkers", executor.core().maxWorkers());
        settings.put("fair", fixed.fair());
        settings.put("threads", Key.spell(fixed.threads()));
        settings.put("keepAlive", Key.spell(fixed.keepAlive()));
        settings.put("overload", Key.spell(fixed.overload()));
        settings.put("blockTimeout", Key.spell(fixed.blockTimeout()));
        settings.put("affinity", Key.spell(fixed.affinity()));
        settings.put("threadNamePrefix", fixed.threadNamePrefix());
        settings.put("shutdownTimeout", Key.spell(fixed.shutdown().timeout()));
        settings.put("stuckAfter", fixed.stuckAfter().isZero() ? "off" : Key.spell(fixed.stuckAfter()));
    }

    private static Map<String, Object> counts(PoolStats stats) {
        Map<String, Object> counts = new LinkedHashMap<>();
        counts.put("waiting", stats.size());
        counts.put("steals", stats.steals());
        counts.put("casFailures", stats.failedCas());
        counts.put("k", stats.k());
        return counts;
    }

    private static void addCounts(Map<String, Object> counts, ManagedExecutor executor) {
        ExecutorStats stats = executor.core().stats();
        counts.put("oldestWaitMillis", NANOSECONDS.toMillis(executor.engine().oldestWaitNanos()));
        counts.put("completed", stats.completed());
        counts.put("failed", executor.failed());
        counts.put("rejected", stats.rejected());
        counts.put("stuck", stats.stuck());
        counts.put("activeWorkers", stats.activeWorkers());
        counts.put("liveWorkers", stats.liveWorkers());
    }

    private static Map<String, Object> worker(ExecutorStats.WorkerStats worker, ManagedExecutor executor) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("name", worker.name());
        report.put("active", worker.isActive());
        report.put("completed", worker.completed());
        Engine.RunningCall call = executor.engine().callOn(worker);
        if (call != null) {
            report.put("method", call.name());
            report.put("runningMillis", NANOSECONDS.toMillis(call.nanos()));
        }
        return report;
    }

    private static Object workers(ManagedExecutor executor) {
        Size size = executor.live().size();
        return size.auto() ? "auto" : size.workers();
    }

    static Object capacity(int capacity) {
        return capacity == PoolKeys.UNBOUNDED ? "unbounded" : capacity;
    }
}
