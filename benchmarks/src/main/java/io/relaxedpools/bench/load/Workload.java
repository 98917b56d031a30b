package io.relaxedpools.bench.load;

import static io.relaxedpools.bench.load.Metric.ALLOCATED;
import static io.relaxedpools.bench.load.Metric.ATOMICS;
import static io.relaxedpools.bench.load.Metric.EXECUTE_P99;
import static io.relaxedpools.bench.load.Metric.EXECUTOR_CPU;
import static io.relaxedpools.bench.load.Metric.FAILED_CAS;
import static io.relaxedpools.bench.load.Metric.FAILED_OFFERS;
import static io.relaxedpools.bench.load.Metric.FAILED_POLLS;
import static io.relaxedpools.bench.load.Metric.FAIRNESS;
import static io.relaxedpools.bench.load.Metric.FENCES;
import static io.relaxedpools.bench.load.Metric.FENCE_FREE;
import static io.relaxedpools.bench.load.Metric.IDLE_HEAP;
import static io.relaxedpools.bench.load.Metric.K;
import static io.relaxedpools.bench.load.Metric.LONGEST_WAIT;
import static io.relaxedpools.bench.load.Metric.MEAN_OVERTAKES;
import static io.relaxedpools.bench.load.Metric.MOST_OVERTAKES;
import static io.relaxedpools.bench.load.Metric.P50;
import static io.relaxedpools.bench.load.Metric.P99;
import static io.relaxedpools.bench.load.Metric.PROCESS_CPU;
import static io.relaxedpools.bench.load.Metric.RATE;
import static io.relaxedpools.bench.load.Metric.REJECTED;
import static io.relaxedpools.bench.load.Metric.SLOW_RATE;
import static io.relaxedpools.bench.load.Metric.STEALS;
import static io.relaxedpools.bench.load.Metric.TAIL_SPIN;

import io.relaxedpools.executor.Overload;
import java.util.List;
import java.util.Locale;

/** What a contender is put through. Each workload has one table and one chart in the report. */
public enum Workload {
    TINY_TASKS("Tiny tasks", Axis.EXECUTOR),
    FIRST_MILLION("The first million tiny tasks of a JVM, building the executor included", Axis.EXECUTOR),
    EARLY_TINY_TASKS("Tiny tasks from 0.8 s to 1.8 s", Axis.EXECUTOR),
    EARLY_QUEUE("Items through a queue from 0.8 s to 1.8 s", Axis.QUEUE),
    EARLY_CALLER_RUNS("Tiny tasks at capacity 4,096, caller-runs, from 0.8 s to 1.8 s", Axis.EXECUTOR),
    BLOCK("Tiny tasks at capacity 4,096, block", Axis.EXECUTOR),
    CALLER_RUNS("Tiny tasks at capacity 4,096, caller-runs", Axis.EXECUTOR),
    PUT_TAKE("put and take at capacity 1,024", Axis.QUEUE),
    FORK_JOIN("Each caller forks 32 tasks of 200 ns and joins them", Axis.EXECUTOR),
    CHAIN("Each caller joins a chain of three stages of 200 ns", Axis.EXECUTOR),
    ASYNC_JOIN("Decorated @Async calls, each joined at once, meters on", Axis.EXECUTOR),
    ASYNC_FORK_JOIN("Decorated @Async calls, joined 32 at a time, meters on", Axis.EXECUTOR),
    ASYNC_VIRTUAL_JOIN("Decorated @Async calls from virtual threads, each joined at once, meters on", Axis.EXECUTOR),
    UPLOAD("The sample app on a log of a million lines", Axis.THREADS),
    ASYNC("Void @Async calls through the proxy, meters on", Axis.EXECUTOR),
    SHARING_METHOD("Sharing: a quiet method beside 2,000 waiting calls of 50 ms", Axis.EXECUTOR),
    SHARING_TENANT("Sharing: a quiet tenant beside 2,000 waiting calls of 50 ms", Axis.EXECUTOR),
    SHARING_WEIGHTS("Sharing: calls of 50 ms at weight 1, and of 2 ms at weight 4", Axis.EXECUTOR),
    SHARING_HANG("Sharing: a method hangs at a concurrency of 2", Axis.EXECUTOR),
    SHARING_RATE("Sharing: a backlog at a rate of 100 a second", Axis.EXECUTOR),
    SHARING_OVERLOAD("Sharing: threefold overload with a max-wait of 200 ms", Axis.EXECUTOR),
    ASYNC_FAIR_1("Void @Async calls of one method under fair, meters on", Axis.EXECUTOR),
    ASYNC_FAIR_100("Void @Async calls of 100 methods under fair, meters on", Axis.EXECUTOR),
    ASYNC_KEYED("Void @Async calls with a timeout, on 1,000 keys, meters on", Axis.EXECUTOR),
    BLOCKED_SUBMITTERS("Tasks of 100 µs from submitters that block at capacity 100", Axis.EXECUTOR),
    MANY_KEYS("Tiny tasks in order on 1,000 keys", Axis.EXECUTOR),
    HOT_KEY("Tiny tasks in order on one key", Axis.EXECUTOR),
    LIVE_KEYS_100K("100,000 keys with one waiting task each", Axis.EXECUTOR),
    LIVE_KEYS_1M("1,000,000 keys with one waiting task each", Axis.EXECUTOR),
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
    LOCK("Lock and unlock", Axis.THREADS),
    VIRTUAL_LOCK("Lock, unmount and unlock on virtual threads", Axis.THREADS),
    BUSY_ROUND_TRIP("Busy CPUs: request and reply through two queues", Axis.QUEUE),
    BUSY_PUT_TAKE("Busy CPUs: put and take at capacity 16", Axis.QUEUE),
    BUSY_REJECT_0("Busy CPUs: empty tasks at capacity 0, reject", Axis.EXECUTOR),
    BUSY_CALLER_RUNS_0("Busy CPUs: empty tasks at capacity 0, caller-runs", Axis.EXECUTOR),
    BUSY_BLOCK_0("Busy CPUs: empty tasks at capacity 0, block", Axis.EXECUTOR),
    BUSY_REJECT_100("Busy CPUs: empty tasks at capacity 100, reject", Axis.EXECUTOR),
    BUSY_CALLER_RUNS_100("Busy CPUs: empty tasks at capacity 100, caller-runs", Axis.EXECUTOR),
    BUSY_BLOCK_100("Busy CPUs: empty tasks at capacity 100, block", Axis.EXECUTOR),
    BUSY_2_MS("Busy CPUs: tasks of 2 ms at capacity 0, reject", Axis.EXECUTOR),
    SIZING_SLEEP("Sizing: tasks that sleep for 20 ms", Axis.SUBMITTERS),
    SIZING_SOCKET("Sizing: tasks that wait 20 ms in a socket read", Axis.SUBMITTERS),
    SIZING_CPU("Sizing: tasks of 1 ms of CPU", Axis.SUBMITTERS),
    SIZING_BUSY_CPU("Sizing: tasks of 1 ms of CPU beside busy threads", Axis.SUBMITTERS),
    SIZING_HIKARI("Sizing: queries through 10 HikariCP connections", Axis.SUBMITTERS),
    SIZING_SLOWING("Sizing: a service that slows beyond 32 callers", Axis.SUBMITTERS),
    SIZING_FAILING("Sizing: a service that fails fast beyond 32 callers", Axis.SUBMITTERS),
    SIZING_TWO_KNEES("Sizing: two services that slow beyond 10 and 80 callers", Axis.SUBMITTERS),
    SIZING_LATENCY("Sizing: latency that goes up tenfold and comes back", Axis.SUBMITTERS),
    SIZING_MIX("Sizing: a shifting mix of 1 ms and 1 s", Axis.SUBMITTERS),
    SIZING_OVERLOAD("Sizing: five minutes of overload", Axis.SUBMITTERS),
    SIZING_CHILDREN("Sizing: tasks that wait for their children", Axis.SUBMITTERS),
    SIZING_LONG("Sizing: tasks of 30 s", Axis.SUBMITTERS),
    SIZING_TINY("Sizing: tiny tasks", Axis.SUBMITTERS),
    VIRTUAL_SLEEP_1_S("Virtual threads: bursts of 10,000 sleeps of 1 s", Axis.SUBMITTERS),
    VIRTUAL_SLEEP_100_MS("Virtual threads: bursts of 10,000 sleeps of 100 ms", Axis.SUBMITTERS),
    VIRTUAL_TINY("Virtual threads: bursts of 10,000 tiny tasks", Axis.SUBMITTERS),
    SIMULATED_COUNTERS("Simulated: atomic counters", Axis.CORES),
    SIMULATED_CAS("Simulated: CAS on one reference, by policy", Axis.CORES),
    SIMULATED_QUEUE("Simulated: items through a queue", Axis.SIMULATED),
    SIMULATED_ANY_IDS("Simulated: items through a queue, from threads whose ids are not in a row", Axis.SIMULATED),
    SIMULATED_TASKS("Simulated: tiny tasks", Axis.SIMULATED),
    SIMULATED_PINNED("Simulated: tiny tasks, with each thread's NUMA node known", Axis.SIMULATED),
    SIMULATED_CALLER_RUNS("Simulated: tiny tasks at capacity 65,536, caller-runs", Axis.SIMULATED),
    SIMULATED_PUT_TAKE("Simulated: put and take at capacity 65,536", Axis.SIMULATED),
    SIMULATED_BLOCK("Simulated: tiny tasks at capacity 65,536, block", Axis.SIMULATED),
    SIMULATED_CHANGING_LOAD("Simulated: k-FIFO under a changing load", Axis.SIMULATED),
    PREDICTED_QUEUE("Items through a queue, measured and (@) simulated", Axis.SIMULATED),
    PREDICTED_TASKS("Tiny tasks, measured and (@) simulated", Axis.SIMULATED);

    private final String title;
    private final String axis;

    Workload(String title, String axis) {
        this.title = title;
        this.axis = axis;
    }

    /** Returns the name on the command line and in the names of files. */
    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String title() {
        return title;
    }

    /** Returns what the numbers of a shape count. */
    public String axis() {
        return axis;
    }

    /** Returns whether it is measured in a JVM that has done nothing else, by {@link Cold}. */
    public boolean isCold() {
        return switch (this) {
            case FIRST_MILLION, EARLY_TINY_TASKS, EARLY_QUEUE, EARLY_CALLER_RUNS, UPLOAD -> true;
            default -> isSizing() || isSharing();
        };
    }

    /** Returns whether it is one of {@link SizingWorkloads}. */
    public boolean isSizing() {
        return name().startsWith("SIZING_");
    }

    /** Returns whether it is one of {@link SharingLoad}. */
    public boolean isSharing() {
        return name().startsWith("SHARING_");
    }

    /** Returns whether forks differ so much that three cannot tell the contenders apart. */
    public boolean variesByFork() {
        return (isCold() && !isSizing() && !isSharing()) || this == LATENCY_1K || this == LATENCY_50K;
    }

    /** Returns the columns of the table. The chart shows the first. */
    public List<Metric> metrics() {
        if (isSharing()) {
            return SharingLoad.metrics(this);
        }
        return switch (this) {
            case TINY_TASKS, SPAWNING -> List.of(RATE, FAILED_CAS, STEALS);
            case ASYNC, FIRST_MILLION, EARLY_TINY_TASKS, EARLY_QUEUE, EARLY_CALLER_RUNS, PUT_TAKE -> List.of(RATE);
            case BLOCK, CALLER_RUNS -> List.of(RATE, EXECUTE_P99);
            case FORK_JOIN, CHAIN, ASYNC_JOIN, ASYNC_FORK_JOIN, ASYNC_VIRTUAL_JOIN -> List.of(SLOW_RATE);
            case UPLOAD -> List.of(Metric.FIRST_UPLOAD, Metric.FIFTH_UPLOAD);
            case MANY_KEYS, HOT_KEY, ASYNC_FAIR_1, ASYNC_FAIR_100 -> List.of(RATE);
            case ASYNC_KEYED, BLOCKED_SUBMITTERS -> List.of(SLOW_RATE);
            case LIVE_KEYS_100K, LIVE_KEYS_1M -> List.of(Metric.KEY_TIME, Metric.KEY_HEAP, Metric.KEY_HEAP_KEPT);
            case CPU_10_US, CPU_1_MS, SLEEP_1_MS -> List.of(SLOW_RATE);
            case LATENCY_1K, LATENCY_50K -> List.of(P50, P99, EXECUTOR_CPU, PROCESS_CPU);
            case ALLOCATION -> List.of(ALLOCATED);
            case IDLE -> List.of(IDLE_HEAP);
            case COSTS -> List.of(ATOMICS, FENCES, FAILED_CAS, STEALS);
            case MECHANISMS -> List.of(RATE, STEALS, FENCE_FREE);
            case QUEUE, RING -> List.of(RATE, FAILED_OFFERS, FAILED_POLLS);
            case CHANGING_LOAD -> List.of(SLOW_RATE, FAILED_CAS, K);
            case SWEEP_K, SWEEP_HEIGHT, SWEEP_CHUNK -> List.of(RATE, MEAN_OVERTAKES, MOST_OVERTAKES, FAILED_CAS);
            case UPDATE, CAS, CAS_QUEUE, CAS_STACK -> List.of(RATE, FAILED_CAS, FAIRNESS, TAIL_SPIN, LONGEST_WAIT);
            case LOCK -> List.of(RATE, FAIRNESS, LONGEST_WAIT);
            case VIRTUAL_LOCK -> List.of(SLOW_RATE, FAIRNESS);
            case BUSY_ROUND_TRIP, BUSY_PUT_TAKE -> List.of(SLOW_RATE);
            case BUSY_REJECT_0, BUSY_REJECT_100 -> List.of(SLOW_RATE, EXECUTE_P99, REJECTED);
            case BUSY_CALLER_RUNS_0, BUSY_CALLER_RUNS_100, BUSY_BLOCK_0, BUSY_BLOCK_100 ->
                List.of(SLOW_RATE, EXECUTE_P99);
            case BUSY_2_MS -> List.of(EXECUTE_P99, SLOW_RATE, REJECTED);
            case VIRTUAL_SLEEP_1_S, VIRTUAL_SLEEP_100_MS, VIRTUAL_TINY -> List.of(SLOW_RATE);
            case PREDICTED_QUEUE, PREDICTED_TASKS -> List.of(RATE, Metric.TRANSFERS);
            case SIMULATED_CHANGING_LOAD -> List.of(Metric.SIMULATED_RATE, Metric.TRANSFERS, K, Metric.K_ALONE);
            default -> isSizing() ? SizingWorkloads.metrics(this) : List.of(Metric.SIMULATED_RATE, Metric.TRANSFERS);
        };
    }

    Load open(String contender, Shape shape, Work work) {
        if (shape.isSimulated()) {
            return simulate(contender, shape);
        }
        return switch (this) {
            case TINY_TASKS, MECHANISMS, PREDICTED_TASKS -> ExecutorLoad.tiny(contender, shape);
            case FIRST_MILLION -> new FirstTasksLoad(contender, shape);
            case EARLY_TINY_TASKS -> Cold.secondSecond(ExecutorLoad.tiny(contender, shape));
            case EARLY_QUEUE -> Cold.secondSecond(QueueLoad.flatOut(contender, shape));
            case EARLY_CALLER_RUNS ->
                Cold.secondSecond(OverloadLoad.of(contender, shape, 4096, Overload.CALLER_RUNS, 0));
            case BLOCK -> OverloadLoad.of(contender, shape, 4096, Overload.BLOCK, 0);
            case CALLER_RUNS -> OverloadLoad.of(contender, shape, 4096, Overload.CALLER_RUNS, 0);
            case PUT_TAKE -> new PutTakeLoad(Contenders.blockingQueue(contender, 1024), shape);
            case FORK_JOIN -> JoinLoad.forking(contender, shape, work.tokens(0.2));
            case CHAIN -> JoinLoad.chaining(contender, shape, work.tokens(0.2));
            case ASYNC_JOIN -> AsyncLoad.joining(contender, shape, 1, false);
            case ASYNC_FORK_JOIN -> AsyncLoad.joining(contender, shape, JoinLoad.FORKS, false);
            case ASYNC_VIRTUAL_JOIN -> AsyncLoad.joining(contender, shape, 1, true);
            case UPLOAD -> new UploadLoad(contender);
            case ASYNC -> AsyncLoad.plain(contender, shape, false);
            case ASYNC_FAIR_1 -> AsyncLoad.plain(contender, shape, true);
            case ASYNC_FAIR_100 -> AsyncLoad.hundredMethods(contender, shape);
            case ASYNC_KEYED -> AsyncLoad.keyed(contender, shape);
            case BLOCKED_SUBMITTERS -> new BlockedLoad(contender, shape, work.tokens(100));
            case MANY_KEYS -> KeyedLoad.of(contender, shape, 1_000);
            case HOT_KEY -> KeyedLoad.of(contender, shape, 1);
            case LIVE_KEYS_100K -> new LiveKeysLoad(contender, shape, 100_000);
            case LIVE_KEYS_1M -> new LiveKeysLoad(contender, shape, 1_000_000);
            case CPU_10_US -> ExecutorLoad.computing(contender, shape, work.tokens(10), 64);
            case CPU_1_MS -> ExecutorLoad.computing(contender, shape, work.tokens(1000), 1);
            case SLEEP_1_MS -> ExecutorLoad.sleeping(contender, shape);
            case SPAWNING -> ExecutorLoad.spawning(contender, shape);
            case LATENCY_1K -> LatencyLoad.warmedUp(contender, shape, 1_000);
            case LATENCY_50K -> LatencyLoad.warmedUp(contender, shape, 50_000);
            case ALLOCATION -> ExecutorLoad.reusingTask(contender, shape).countingAllocation();
            case IDLE -> new IdleHeapLoad(contender, shape);
            case COSTS -> ExecutorLoad.tiny(contender, shape).countingAtomics();
            case QUEUE, PREDICTED_QUEUE -> QueueLoad.flatOut(contender, shape);
            case RING -> QueueLoad.ring(contender, shape);
            case CHANGING_LOAD -> QueueLoad.changing(contender, shape, work);
            case SWEEP_K, SWEEP_HEIGHT, SWEEP_CHUNK ->
                QueueLoad.flatOut(contender, shape).observingOrder();
            case UPDATE -> ContentionExperiments.update(contender, shape.givers());
            case CAS -> ContentionExperiments.cas(contender, shape.givers());
            case CAS_QUEUE -> ContentionExperiments.queue(contender, shape.givers());
            case CAS_STACK -> ContentionExperiments.stack(contender, shape.givers());
            case LOCK -> ContentionExperiments.lock(contender, shape.givers());
            case VIRTUAL_LOCK -> new VirtualLockLoad(contender, shape.givers());
            case BUSY_ROUND_TRIP -> new BusyCpus(new RoundTripLoad(contender));
            case BUSY_PUT_TAKE -> new BusyCpus(new PutTakeLoad(Contenders.blockingQueue(contender, 16), shape));
            case BUSY_REJECT_0 -> new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.REJECT, 0));
            case BUSY_CALLER_RUNS_0 -> new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.CALLER_RUNS, 0));
            case BUSY_BLOCK_0 -> new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.BLOCK, 0));
            case BUSY_REJECT_100 -> new BusyCpus(OverloadLoad.of(contender, shape, 100, Overload.REJECT, 0));
            case BUSY_CALLER_RUNS_100 -> new BusyCpus(OverloadLoad.of(contender, shape, 100, Overload.CALLER_RUNS, 0));
            case BUSY_BLOCK_100 -> new BusyCpus(OverloadLoad.of(contender, shape, 100, Overload.BLOCK, 0));
            case BUSY_2_MS -> new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.REJECT, work.tokens(2000)));
            case VIRTUAL_SLEEP_1_S -> new BurstLoad(contender, 1000);
            case VIRTUAL_SLEEP_100_MS -> new BurstLoad(contender, 100);
            case VIRTUAL_TINY -> new BurstLoad(contender, 0);
            default -> isSharing() ? new SharingLoad(this, contender) : SizingWorkloads.open(this, contender, shape);
        };
    }

    private Load simulate(String contender, Shape shape) {
        return switch (this) {
            case SIMULATED_COUNTERS, SIMULATED_CAS -> new SimulatedAtomics(contender, shape);
            case SIMULATED_CHANGING_LOAD -> new SimulatedChangingLoad(contender, shape);
            default -> new SimulatedPool(this, contender, shape);
        };
    }

    private static final class Axis {
        static final String EXECUTOR = "submitters × workers";
        static final String QUEUE = "producers × consumers";
        static final String SUBMITTERS = "submitters";
        static final String THREADS = "threads";
        static final String CORES = "cores @ sockets";
        static final String SIMULATED = "producers × consumers @ sockets";
    }
}
