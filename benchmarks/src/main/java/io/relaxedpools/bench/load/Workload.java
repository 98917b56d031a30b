package io.relaxedpools.bench.load;

import static io.relaxedpools.bench.load.Metric.ALLOCATED;
import static io.relaxedpools.bench.load.Metric.ATOMICS;
import static io.relaxedpools.bench.load.Metric.EXECUTOR_CPU;
import static io.relaxedpools.bench.load.Metric.FAILED_CAS;
import static io.relaxedpools.bench.load.Metric.FAILED_OFFERS;
import static io.relaxedpools.bench.load.Metric.FAILED_POLLS;
import static io.relaxedpools.bench.load.Metric.FAIRNESS;
import static io.relaxedpools.bench.load.Metric.FENCES;
import static io.relaxedpools.bench.load.Metric.FENCE_FREE;
import static io.relaxedpools.bench.load.Metric.IDLE_HEAP;
import static io.relaxedpools.bench.load.Metric.K;
import static io.relaxedpools.bench.load.Metric.LONGEST_SPIN;
import static io.relaxedpools.bench.load.Metric.LONGEST_WAIT;
import static io.relaxedpools.bench.load.Metric.MEAN_OVERTAKES;
import static io.relaxedpools.bench.load.Metric.MOST_OVERTAKES;
import static io.relaxedpools.bench.load.Metric.P50;
import static io.relaxedpools.bench.load.Metric.P99;
import static io.relaxedpools.bench.load.Metric.PROCESS_CPU;
import static io.relaxedpools.bench.load.Metric.RATE;
import static io.relaxedpools.bench.load.Metric.SLOW_RATE;
import static io.relaxedpools.bench.load.Metric.STEALS;

import java.util.List;

/** What a contender is put through. Each workload has one table and one chart in the report. */
public enum Workload {
    TINY_TASKS("Tiny tasks", Axis.EXECUTOR),
    ASYNC("Void @Async calls through the proxy, meters on", Axis.EXECUTOR),
    CPU_10_US("Tasks of 10 µs of CPU", Axis.EXECUTOR),
    CPU_1_MS("Tasks of 1 ms of CPU", Axis.EXECUTOR),
    SLEEP_1_MS("Tasks that sleep for 1 ms", Axis.EXECUTOR),
    SPAWNING("Tasks that spawn tasks", Axis.EXECUTOR),
    LATENCY_1K("Submit-to-start latency at 1,000 tasks a second", Axis.EXECUTOR),
    LATENCY_50K("Submit-to-start latency at 50,000 tasks a second", Axis.EXECUTOR),
    ALLOCATION("Allocation beyond the task", Axis.EXECUTOR),
    IDLE("An idle executor", Axis.EXECUTOR),
    COSTS("Synchronization for each tiny task", Axis.EXECUTOR),
    MECHANISMS("SALSA with one mechanism changed", Axis.EXECUTOR),
    QUEUE("Items through a queue", Axis.QUEUE),
    RING("Items through a single-producer, single-consumer ring", Axis.QUEUE),
    CHANGING_LOAD("k-FIFO under a changing load", Axis.QUEUE),
    SWEEP_K("k-FIFO by k", Axis.QUEUE),
    SWEEP_HEIGHT("CAFÉ by tree height", Axis.QUEUE),
    SWEEP_CHUNK("SALSA by chunk size", Axis.QUEUE),
    UPDATE("updateAndGet on one reference", Axis.THREADS),
    CAS("CAS on one reference", Axis.THREADS),
    CAS_QUEUE("Michael–Scott queue by policy", Axis.THREADS),
    CAS_STACK("Treiber stack by policy", Axis.THREADS),
    LOCK("Lock and unlock", Axis.THREADS);

    private final String title;
    private final String axis;

    Workload(String title, String axis) {
        this.title = title;
        this.axis = axis;
    }

    public String title() {
        return title;
    }

    /** Returns what the numbers of a shape count. */
    public String axis() {
        return axis;
    }

    /** Returns the columns of the table. The chart shows the first. */
    public List<Metric> metrics() {
        return switch (this) {
            case TINY_TASKS, SPAWNING -> List.of(RATE, FAILED_CAS, STEALS);
            case ASYNC -> List.of(RATE);
            case CPU_10_US, CPU_1_MS, SLEEP_1_MS -> List.of(SLOW_RATE);
            case LATENCY_1K, LATENCY_50K -> List.of(P50, P99, EXECUTOR_CPU, PROCESS_CPU);
            case ALLOCATION -> List.of(ALLOCATED);
            case IDLE -> List.of(IDLE_HEAP);
            case COSTS -> List.of(ATOMICS, FENCES, FAILED_CAS, STEALS);
            case MECHANISMS -> List.of(RATE, STEALS, FENCE_FREE);
            case QUEUE, RING -> List.of(RATE, FAILED_OFFERS, FAILED_POLLS);
            case CHANGING_LOAD -> List.of(SLOW_RATE, FAILED_CAS, K);
            case SWEEP_K, SWEEP_HEIGHT, SWEEP_CHUNK -> List.of(RATE, MEAN_OVERTAKES, MOST_OVERTAKES, FAILED_CAS);
            case UPDATE, CAS, CAS_QUEUE, CAS_STACK -> List.of(RATE, FAILED_CAS, FAIRNESS, LONGEST_SPIN, LONGEST_WAIT);
            case LOCK -> List.of(RATE, FAIRNESS, LONGEST_WAIT);
        };
    }

    Load open(String contender, Shape shape, Work work) {
        return switch (this) {
            case TINY_TASKS, MECHANISMS -> ExecutorLoad.tiny(contender, shape);
            case ASYNC -> new AsyncLoad(contender, shape);
            case CPU_10_US -> ExecutorLoad.computing(contender, shape, work.tokens(10), 64);
            case CPU_1_MS -> ExecutorLoad.computing(contender, shape, work.tokens(1000), 1);
            case SLEEP_1_MS -> ExecutorLoad.sleeping(contender, shape);
            case SPAWNING -> ExecutorLoad.spawning(contender, shape);
            case LATENCY_1K -> LatencyLoad.warmedUp(contender, shape, 1_000);
            case LATENCY_50K -> LatencyLoad.warmedUp(contender, shape, 50_000);
            case ALLOCATION -> ExecutorLoad.tiny(contender, shape).countingAllocation();
            case IDLE -> new IdleHeapLoad(contender, shape);
            case COSTS -> ExecutorLoad.tiny(contender, shape).countingAtomics();
            case QUEUE -> QueueLoad.flatOut(contender, shape);
            case RING -> QueueLoad.ring(contender, shape);
            case CHANGING_LOAD -> QueueLoad.changing(contender, shape, work);
            case SWEEP_K, SWEEP_HEIGHT, SWEEP_CHUNK ->
                QueueLoad.flatOut(contender, shape).observingOrder();
            case UPDATE -> ContentionExperiments.update(contender, shape.givers());
            case CAS -> ContentionExperiments.cas(contender, shape.givers());
            case CAS_QUEUE -> ContentionExperiments.queue(contender, shape.givers());
            case CAS_STACK -> ContentionExperiments.stack(contender, shape.givers());
            case LOCK -> ContentionExperiments.lock(contender, shape.givers());
        };
    }

    private static final class Axis {
        static final String EXECUTOR = "submitters × workers";
        static final String QUEUE = "producers × consumers";
        static final String THREADS = "threads";
    }
}
