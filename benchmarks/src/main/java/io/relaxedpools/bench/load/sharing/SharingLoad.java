package io.relaxedpools.bench.load.sharing;

import static io.relaxedpools.bench.load.sharing.SharedWorkers.WORKERS;

import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Pace;
import io.relaxedpools.bench.load.harness.Schedule;
import io.relaxedpools.bench.load.sizing.Services;
import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.TaskGroup;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** The workloads of methods and tenants that share eight workers. Each is one round of about ten seconds. */
public final class SharingLoad implements Load {
    private static final GroupSpec FIRST = GroupSpec.of("first");
    private static final GroupSpec SECOND = GroupSpec.of("second");
    private static final int ROOMY = 100_000;
    private static final long CALL_MILLIS = 50;
    private static final Duration MAX_WAIT = Duration.ofMillis(200);

    /** One of the methods below. */
    public interface Case {
        Map<Metric, Double> run(SharingLoad load) throws InterruptedException;
    }

    private final Case own;
    private final SharedWorkers workers;
    private final long nanos = Pace.nanos(Pace.ofFork().scaled(10));

    public SharingLoad(String contender, Case own) {
        this.own = own;
        this.workers = new SharedWorkers(contender);
    }

    public static Schedule schedule() {
        return Schedule.paced((pace, contender) -> pace.quick() ? 2.5 : 12);
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        return own.run(this);
    }

    public Map<Metric, Double> method() throws InterruptedException {
        return flood(workers.method(FIRST, 4, ROOMY), workers.method(SECOND, 4, ROOMY));
    }

    public Map<Metric, Double> tenant() throws InterruptedException {
        Executor method = workers.method(FIRST, WORKERS, ROOMY);
        return method instanceof TaskGroup group
                ? flood(group.forTenant("noisy"), group.forTenant("quiet"))
                : flood(method, method);
    }

    /** The quiet one makes 20 calls of 2 ms a second. */
    private Map<Metric, Double> flood(Executor noisy, Executor other) throws InterruptedException {
        Calls bulk = new Calls(noisy, CALL_MILLIS).submit(2_000);
        Calls quiet = new Calls(other, 2);
        long from = System.nanoTime();
        quiet.arrive(20, from + nanos);
        return Map.of(
                Metric.QUIET_WAIT,
                quiet.p99WaitMillis(),
                Metric.BULK_KEPT,
                100 * bulk.workers(from, from + nanos) / WORKERS);
    }

    /** Pools of their own get the nearest whole numbers of threads, 2 and 6. */
    public Map<Metric, Double> weights() throws InterruptedException {
        Calls light = new Calls(workers.method(FIRST, 2, ROOMY), CALL_MILLIS);
        Calls heavy = new Calls(workers.method(SECOND.withWeight(4), 6, ROOMY), 2);
        for (int i = 0; i < 2_000; i++) {
            light.submit(1);
            heavy.submit(20);
        }
        long from = System.nanoTime();
        Services.pause(nanos);
        double ofLight = light.workers(from, from + nanos);
        double ofHeavy = heavy.workers(from, from + nanos);
        return Map.of(Metric.TIME_RATIO, ofHeavy / ofLight, Metric.BUSY, 100 * (ofLight + ofHeavy) / WORKERS);
    }

    /** The other method makes 100 calls of 10 ms a second, first alone and then beside the hang. */
    public Map<Metric, Double> hang() throws InterruptedException {
        Calls hung = new Calls(workers.method(FIRST.withConcurrency(2), 2, ROOMY), TimeUnit.HOURS.toMillis(1));
        Executor other = workers.method(SECOND, 6, ROOMY);
        new Calls(other, 10).arrive(100, System.nanoTime() + nanos / 10);
        Calls before = new Calls(other, 10);
        before.arrive(100, System.nanoTime() + nanos / 2);
        hung.submit(2_000);
        Calls beside = new Calls(other, 10);
        long from = System.nanoTime();
        beside.arrive(100, from + nanos / 2);
        return Map.of(
                Metric.QUIET_WAIT, beside.p99WaitMillis(),
                Metric.WAIT_WITHOUT_HANG, before.p99WaitMillis(),
                Metric.HELD,
                        (double) hung.starts(Long.MIN_VALUE, Long.MAX_VALUE).size());
    }

    /** No peer has a rate. */
    public Map<Metric, Double> rate() throws InterruptedException {
        Executor paced = workers.method(FIRST.withRate(100, Duration.ofSeconds(1)), WORKERS, ROOMY);
        Calls calls = new Calls(paced, 2).submit(2_000);
        long from = System.nanoTime();
        Services.pause(nanos);
        workers.ours().pause();
        Services.pause(nanos / 5);
        long resumed = System.nanoTime();
        workers.ours().resume();
        long tenth = TimeUnit.MILLISECONDS.toNanos(100);
        Services.pause(2 * tenth);
        return Map.of(Metric.STARTS, calls.starts(from, from + nanos).size() * 1e9 / nanos, Metric.BURST, (double)
                calls.starts(resumed, resumed + tenth).size());
    }

    /** The bulkhead's queue is as long as the workers can clear in time. */
    public Map<Metric, Double> overload() throws InterruptedException {
        int queue = (int) (WORKERS * (MAX_WAIT.toMillis() / CALL_MILLIS - 1));
        Executor way = workers.method(FIRST.withMaxWait(MAX_WAIT), WORKERS, queue);
        // With a future, so that a call which is shed is not logged.
        Calls calls = new Calls(
                way instanceof TaskGroup group
                        ? task -> {
                            var unused = group.submit(Executors.callable(task));
                        }
                        : way,
                CALL_MILLIS);
        long from = System.nanoTime() + nanos / 10;
        calls.arrive(3 * WORKERS * 1e3 / CALL_MILLIS, from + nanos);
        return Map.of(Metric.IN_TIME, 100 * calls.workers(from, from + nanos, MAX_WAIT.toNanos()) / WORKERS);
    }

    @Override
    public void close() {}
}
