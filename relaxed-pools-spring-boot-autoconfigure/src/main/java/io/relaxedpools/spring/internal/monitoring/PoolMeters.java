package io.relaxedpools.spring.internal.monitoring;

import static io.micrometer.core.instrument.binder.BaseUnits.TASKS;
import static io.micrometer.core.instrument.binder.BaseUnits.THREADS;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.relaxedpools.PoolStats;
import io.relaxedpools.executor.ExecutorStats;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.MethodStats;
import io.relaxedpools.spring.internal.task.NamedPool;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;

/** Gives every pool its meters, also one that is built later. All but the timers read counters that exist anyway. */
final class PoolMeters implements MeterBinder, AopInfrastructureBean {
    private final PoolRegistry pools;

    PoolMeters(PoolRegistry pools) {
        this.pools = pools;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        pools.observe(new PoolRegistry.Observer() {
            private final Map<String, List<Meter>> meters = new HashMap<>();

            @Override
            public void added(NamedPool pool) {
                meters.put(pool.name(), register(registry, pool));
            }

            @Override
            public void removed(NamedPool pool) {
                meters.getOrDefault(pool.name(), List.of()).forEach(registry::remove);
                meters.remove(pool.name());
            }
        });
    }

    private static List<Meter> register(MeterRegistry registry, NamedPool pool) {
        // Methods and groups add theirs later, from the threads of their first callers.
        List<Meter> meters = new CopyOnWriteArrayList<>();
        Tags name = Tags.of("name", pool.name());
        Family ours = new Family(registry, "relaxed.pool.", name.and("algorithm", pool.algorithm()), meters);
        PoolStats stats = pool.stats();
        ours.gauge("size", null, "Items that wait", stats, PoolStats::size);
        ours.gauge("k", null, "The k in use, or 0 unless the algorithm is k-fifo", stats, PoolStats::k);
        ours.counter("steals", null, "Times a consumer took work that was another's", stats, PoolStats::steals);
        ours.counter("cas.failures", null, "Compare-and-sets that lost a race", stats, PoolStats::failedCas);
        ManagedExecutor executor = pool.executor();
        if (executor != null) {
            registerOurs(ours, executor);
            // Exactly Boot's tag keys: Prometheus drops a meter whose keys differ from its namesakes'.
            registerBoots(new Family(registry, "executor.", name, meters), executor.core());
            executor.methods()
                    .observe(method -> registerMethod(
                            new Family(registry, "relaxed.task.", name.and("method", method.name()), meters), method));
            executor.groups()
                    .observe(group -> registerGroup(
                            new Family(
                                    registry,
                                    "relaxed.group.",
                                    name.and("group", group.rules().name()),
                                    meters),
                            group,
                            executor.core()));
        }
        return meters;
    }

    private static void registerGroup(Family family, Engine.Group group, RelaxedExecutor executor) {
        family.gauge("waiting", null, "Calls that wait", group, Engine.Group::waiting);
        family.gauge("running", null, "Calls that run", group, Engine.Group::running);
        family.gauge(
                "limit",
                null,
                "Calls that may run at once: the concurrency or its controller's limit, or the most workers if they are fewer",
                group,
                own -> Math.min(own.limit(), executor.maxWorkers()));
        family.counter("rejected", null, "Calls that were refused", group, Engine.Group::rejected);
        family.counter("shed", null, "Calls that ran out of time before they began", group, Engine.Group::shed);
    }

    private static void registerMethod(Family task, MethodStats method) {
        task.counter("completed", null, "Calls that have run, failed ones included", method, MethodStats::completed);
        task.counter("failed", null, "Calls that threw", method, MethodStats::failed);
        task.counter("timeouts", null, "Calls that timed out, waiting or running", method, MethodStats::timeouts);
        method.timing()
                .recordTo(
                        task.timer("wait", "Time from the call to its start; a sample under load"),
                        task.timer("run", "Time from start to end; a sample under load"));
    }

    private static void registerOurs(Family ours, ManagedExecutor executor) {
        ExecutorStats stats = executor.core().stats();
        ours.counter("rejected", null, "Submissions that were refused", stats, ExecutorStats::rejected);
        ours.counter("failed", null, "Tasks that threw", executor, ManagedExecutor::failed);
        ours.counter("stuck", null, "Tasks that ran for longer than stuck-after", stats, ExecutorStats::stuck);
        ours.timeGauge(
                "wait.oldest",
                "How long the oldest waiting task has waited",
                executor.engine(),
                Engine::oldestWaitNanos);
        ours.gauge(
                "workers.target",
                null,
                "Workers that start on demand; under auto, the controller's target",
                executor.core(),
                RelaxedExecutor::workers);
        executor.timing()
                .recordTo(
                        ours.timer("wait", "Time from submission to start; a sample under load"),
                        ours.timer("run", "Time from start to end; a sample under load"));
    }

    private static void registerBoots(Family boots, RelaxedExecutor executor) {
        ExecutorStats stats = executor.stats();
        boots.counter("completed", TASKS, "Tasks that workers have finished", stats, ExecutorStats::completed);
        boots.gauge("active", THREADS, "Workers that are running tasks", stats, ExecutorStats::activeWorkers);
        boots.gauge("queued", TASKS, "Tasks that wait", stats, ExecutorStats::size);
        boots.gauge("queue.remaining", TASKS, "Further tasks that may wait", stats, ExecutorStats::remainingCapacity);
        boots.gauge("pool.size", THREADS, "Workers that exist", stats, ExecutorStats::liveWorkers);
        boots.gauge("pool.core", THREADS, "Workers that start on demand", executor, RelaxedExecutor::workers);
        boots.gauge("pool.max", THREADS, "Workers that there may be", executor, RelaxedExecutor::maxWorkers);
    }

    /** Meters with the same prefix and tags. Micrometer holds their sources weakly; {@link PoolRegistry} keeps them. */
    private record Family(MeterRegistry registry, String prefix, Tags tags, List<Meter> meters) {

        <T> void gauge(String name, @Nullable String unit, String about, T source, ToDoubleFunction<T> value) {
            meters.add(Gauge.builder(prefix + name, source, value)
                    .tags(tags)
                    .baseUnit(unit)
                    .description(about)
                    .register(registry));
        }

        <T> void timeGauge(String name, String about, T source, ToDoubleFunction<T> nanos) {
            meters.add(TimeGauge.builder(prefix + name, source, TimeUnit.NANOSECONDS, nanos)
                    .tags(tags)
                    .description(about)
                    .register(registry));
        }

        <T> void counter(String name, @Nullable String unit, String about, T source, ToDoubleFunction<T> value) {
            meters.add(FunctionCounter.builder(prefix + name, source, value)
                    .tags(tags)
                    .baseUnit(unit)
                    .description(about)
                    .register(registry));
        }

        LongConsumer timer(String name, String about) {
            Timer timer =
                    Timer.builder(prefix + name).tags(tags).description(about).register(registry);
            meters.add(timer);
            return nanos -> timer.record(nanos, TimeUnit.NANOSECONDS);
        }
    }
}
