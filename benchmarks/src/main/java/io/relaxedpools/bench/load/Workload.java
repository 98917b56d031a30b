package io.relaxedpools.bench.load;

import static io.relaxedpools.bench.load.harness.Metric.ALLOCATED;
import static io.relaxedpools.bench.load.harness.Metric.ATOMICS;
import static io.relaxedpools.bench.load.harness.Metric.BULK_KEPT;
import static io.relaxedpools.bench.load.harness.Metric.BURST;
import static io.relaxedpools.bench.load.harness.Metric.BUSY;
import static io.relaxedpools.bench.load.harness.Metric.DRIFT;
import static io.relaxedpools.bench.load.harness.Metric.EXECUTE_P99;
import static io.relaxedpools.bench.load.harness.Metric.EXECUTOR_CPU;
import static io.relaxedpools.bench.load.harness.Metric.FAILED;
import static io.relaxedpools.bench.load.harness.Metric.FAILED_CAS;
import static io.relaxedpools.bench.load.harness.Metric.FAILED_OFFERS;
import static io.relaxedpools.bench.load.harness.Metric.FAILED_POLLS;
import static io.relaxedpools.bench.load.harness.Metric.FAIRNESS;
import static io.relaxedpools.bench.load.harness.Metric.FENCES;
import static io.relaxedpools.bench.load.harness.Metric.FENCE_FREE;
import static io.relaxedpools.bench.load.harness.Metric.FIFTH_UPLOAD;
import static io.relaxedpools.bench.load.harness.Metric.FINISHED;
import static io.relaxedpools.bench.load.harness.Metric.FINISH_TIME;
import static io.relaxedpools.bench.load.harness.Metric.FIRST_UPLOAD;
import static io.relaxedpools.bench.load.harness.Metric.HELD;
import static io.relaxedpools.bench.load.harness.Metric.IDLE_HEAP;
import static io.relaxedpools.bench.load.harness.Metric.IN_TIME;
import static io.relaxedpools.bench.load.harness.Metric.K;
import static io.relaxedpools.bench.load.harness.Metric.KEY_HEAP;
import static io.relaxedpools.bench.load.harness.Metric.KEY_HEAP_KEPT;
import static io.relaxedpools.bench.load.harness.Metric.KEY_TIME;
import static io.relaxedpools.bench.load.harness.Metric.K_ALONE;
import static io.relaxedpools.bench.load.harness.Metric.LONGEST_WAIT;
import static io.relaxedpools.bench.load.harness.Metric.MEAN_OVERTAKES;
import static io.relaxedpools.bench.load.harness.Metric.MOST_OVERTAKES;
import static io.relaxedpools.bench.load.harness.Metric.OF_LARGE_KNEE;
import static io.relaxedpools.bench.load.harness.Metric.OF_SMALL_KNEE;
import static io.relaxedpools.bench.load.harness.Metric.P50;
import static io.relaxedpools.bench.load.harness.Metric.P99;
import static io.relaxedpools.bench.load.harness.Metric.PROCESS_CPU;
import static io.relaxedpools.bench.load.harness.Metric.QUIET_WAIT;
import static io.relaxedpools.bench.load.harness.Metric.RATE;
import static io.relaxedpools.bench.load.harness.Metric.REJECTED;
import static io.relaxedpools.bench.load.harness.Metric.SIMULATED_RATE;
import static io.relaxedpools.bench.load.harness.Metric.SLOW_RATE;
import static io.relaxedpools.bench.load.harness.Metric.STARTS;
import static io.relaxedpools.bench.load.harness.Metric.STEALS;
import static io.relaxedpools.bench.load.harness.Metric.SUCCESSES;
import static io.relaxedpools.bench.load.harness.Metric.SUCCESSES_AFTER;
import static io.relaxedpools.bench.load.harness.Metric.SUCCESSES_SLOW;
import static io.relaxedpools.bench.load.harness.Metric.SWING;
import static io.relaxedpools.bench.load.harness.Metric.TAIL_SPIN;
import static io.relaxedpools.bench.load.harness.Metric.TIME_RATIO;
import static io.relaxedpools.bench.load.harness.Metric.TRANSFERS;
import static io.relaxedpools.bench.load.harness.Metric.WAIT_WITHOUT_HANG;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_AFTER;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_EARLY;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_FIRST;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_LAST;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_P10;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_P90;
import static io.relaxedpools.bench.load.harness.Metric.WORKERS_SLOW;

import io.relaxedpools.bench.load.atomics.ContentionExperiments;
import io.relaxedpools.bench.load.atomics.VirtualLockLoad;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.executor.BehindBurstLoad;
import io.relaxedpools.bench.load.executor.BurstLoad;
import io.relaxedpools.bench.load.executor.ExecutorLoad;
import io.relaxedpools.bench.load.executor.FirstTasksLoad;
import io.relaxedpools.bench.load.executor.IdleHeapLoad;
import io.relaxedpools.bench.load.executor.JoinLoad;
import io.relaxedpools.bench.load.executor.LatencyLoad;
import io.relaxedpools.bench.load.executor.OverloadLoad;
import io.relaxedpools.bench.load.harness.BusyCpus;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Pace;
import io.relaxedpools.bench.load.harness.Plan;
import io.relaxedpools.bench.load.harness.Schedule;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Timing;
import io.relaxedpools.bench.load.harness.Work;
import io.relaxedpools.bench.load.keys.BlockedLoad;
import io.relaxedpools.bench.load.keys.KeyedLoad;
import io.relaxedpools.bench.load.keys.LiveKeysLoad;
import io.relaxedpools.bench.load.queue.PutTakeLoad;
import io.relaxedpools.bench.load.queue.QueueLoad;
import io.relaxedpools.bench.load.queue.RoundTripLoad;
import io.relaxedpools.bench.load.sharing.SharingLoad;
import io.relaxedpools.bench.load.simulated.SimulatedAtomics;
import io.relaxedpools.bench.load.simulated.SimulatedChangingLoad;
import io.relaxedpools.bench.load.simulated.SimulatedLightLoad;
import io.relaxedpools.bench.load.simulated.SimulatedPool;
import io.relaxedpools.bench.load.simulated.SimulatedPool.Kind;
import io.relaxedpools.bench.load.simulated.SimulatedWorkingLoad;
import io.relaxedpools.bench.load.sizing.DatabaseService;
import io.relaxedpools.bench.load.sizing.Services;
import io.relaxedpools.bench.load.sizing.Sizing;
import io.relaxedpools.bench.load.sizing.SocketService;
import io.relaxedpools.bench.load.spring.AsyncLoad;
import io.relaxedpools.bench.load.spring.UploadLoad;
import io.relaxedpools.executor.Overload;
import java.util.List;
import java.util.Locale;

/** What a contender is put through. Each workload has one table and one chart in the report. */
public enum Workload {
    TINY_TASKS,
    FIRST_MILLION,
    EARLY_TINY_TASKS,
    EARLY_QUEUE,
    EARLY_CALLER_RUNS,
    BLOCK,
    CALLER_RUNS,
    PUT_TAKE,
    FORK_JOIN,
    CHAIN,
    ASYNC_JOIN,
    ASYNC_FORK_JOIN,
    ASYNC_VIRTUAL_JOIN,
    UPLOAD,
    ASYNC,
    ASYNC_1K,
    SHARING_METHOD,
    SHARING_TENANT,
    SHARING_WEIGHTS,
    SHARING_HANG,
    SHARING_RATE,
    SHARING_OVERLOAD,
    ASYNC_FAIR_1,
    ASYNC_FAIR_100,
    ASYNC_KEYED,
    BLOCKED_SUBMITTERS,
    MANY_KEYS,
    HOT_KEY,
    LIVE_KEYS_100K,
    LIVE_KEYS_1M,
    CPU_10_US,
    CPU_1_MS,
    SLEEP_1_MS,
    SPAWNING,
    LATENCY_1K,
    LATENCY_50K,
    ALLOCATION,
    IDLE,
    COSTS,
    MECHANISMS,
    BEHIND_BURST,
    QUEUE,
    RING,
    CHANGING_LOAD,
    SWEEP_K,
    SWEEP_HEIGHT,
    SWEEP_CHUNK,
    UPDATE,
    CAS,
    CAS_QUEUE,
    CAS_STACK,
    LOCK,
    VIRTUAL_LOCK,
    BUSY_ROUND_TRIP,
    BUSY_PUT_TAKE,
    BUSY_REJECT_0,
    BUSY_CALLER_RUNS_0,
    BUSY_BLOCK_0,
    BUSY_REJECT_100,
    BUSY_CALLER_RUNS_100,
    BUSY_BLOCK_100,
    BUSY_2_MS,
    SIZING_SLEEP,
    SIZING_SOCKET,
    SIZING_CPU,
    SIZING_BUSY_CPU,
    SIZING_HIKARI,
    SIZING_SLOWING,
    SIZING_FAILING,
    SIZING_TWO_KNEES,
    SIZING_LATENCY,
    SIZING_MIX,
    SIZING_OVERLOAD,
    SIZING_CHILDREN,
    SIZING_LONG,
    SIZING_TINY,
    VIRTUAL_SLEEP_1_S,
    VIRTUAL_SLEEP_100_MS,
    VIRTUAL_TINY,
    SIMULATED_COUNTERS,
    SIMULATED_CAS,
    SIMULATED_QUEUE,
    SIMULATED_ANY_IDS,
    SIMULATED_TASKS,
    SIMULATED_PINNED,
    SIMULATED_CALLER_RUNS,
    SIMULATED_PUT_TAKE,
    SIMULATED_BLOCK,
    SIMULATED_LIGHT,
    SIMULATED_STREAM,
    SIMULATED_HIGH_CONTENTION,
    SIMULATED_LOW_CONTENTION,
    SIMULATED_CHANGING_LOAD,
    PREDICTED_QUEUE,
    PREDICTED_TASKS;

    private record Description(String title, String axis, List<Metric> metrics, Plan plan) {}

    /** Not in the constants, where a new JVM would link the lambdas of all workloads before it is measured on one. */
    private Description describe() {
        return switch (this) {
            case TINY_TASKS ->
                new Description(
                        "Tiny tasks",
                        Axis.EXECUTOR,
                        List.of(RATE, FAILED_CAS, STEALS),
                        Schedule.flatOut().of((contender, shape, work) -> ExecutorLoad.tiny(contender, shape)));
            case FIRST_MILLION ->
                new Description(
                        "The first million tiny tasks of a JVM, building the executor included",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.cold(0.7).of((contender, shape, work) -> new FirstTasksLoad(contender, shape)));
            case EARLY_TINY_TASKS ->
                new Description(
                        "Tiny tasks from 0.8 s to 1.8 s",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.cold(2.3)
                                .of((contender, shape, work) ->
                                        Cold.secondSecond(ExecutorLoad.tiny(contender, shape))));
            case EARLY_QUEUE ->
                new Description(
                        "Items through a queue from 0.8 s to 1.8 s",
                        Axis.QUEUE,
                        List.of(RATE),
                        Schedule.cold(2.3)
                                .of((contender, shape, work) ->
                                        Cold.secondSecond(QueueLoad.flatOut(contender, shape))));
            case EARLY_CALLER_RUNS ->
                new Description(
                        "Tiny tasks at capacity 4,096, caller-runs, from 0.8 s to 1.8 s",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.cold(2.3)
                                .of((contender, shape, work) -> Cold.secondSecond(
                                        OverloadLoad.of(contender, shape, 4096, Overload.CALLER_RUNS, 0))));
            case BLOCK ->
                new Description(
                        "Tiny tasks at capacity 4,096, block",
                        Axis.EXECUTOR,
                        List.of(RATE, EXECUTE_P99),
                        Schedule.flatOut()
                                .of((contender, shape, work) ->
                                        OverloadLoad.of(contender, shape, 4096, Overload.BLOCK, 0)));
            case CALLER_RUNS ->
                new Description(
                        "Tiny tasks at capacity 4,096, caller-runs",
                        Axis.EXECUTOR,
                        List.of(RATE, EXECUTE_P99),
                        Schedule.flatOut()
                                .of((contender, shape, work) ->
                                        OverloadLoad.of(contender, shape, 4096, Overload.CALLER_RUNS, 0)));
            case PUT_TAKE ->
                new Description(
                        "put and take at capacity 1,024",
                        Axis.QUEUE,
                        List.of(RATE),
                        Schedule.flatOut()
                                .of((contender, shape, work) ->
                                        new PutTakeLoad(Contenders.blockingQueue(contender, 1024), shape)));
            case FORK_JOIN ->
                new Description(
                        "Each caller forks 32 tasks of 200 ns and joins them",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.flatOut()
                                .of((contender, shape, work) -> JoinLoad.forking(contender, shape, work.tokens(0.2))));
            case CHAIN ->
                new Description(
                        "Each caller joins a chain of three stages of 200 ns",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.flatOut()
                                .of((contender, shape, work) -> JoinLoad.chaining(contender, shape, work.tokens(0.2))));
            case ASYNC_JOIN ->
                new Description(
                        "Decorated @Async calls, each joined at once, meters on",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.spring()
                                .of((contender, shape, work) -> AsyncLoad.joining(contender, shape, 1, false)));
            case ASYNC_FORK_JOIN ->
                new Description(
                        "Decorated @Async calls, joined 32 at a time, meters on",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.spring()
                                .of((contender, shape, work) ->
                                        AsyncLoad.joining(contender, shape, JoinLoad.FORKS, false)));
            case ASYNC_VIRTUAL_JOIN ->
                new Description(
                        "Decorated @Async calls from virtual threads, each joined at once, meters on",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.spring().of((contender, shape, work) -> AsyncLoad.joining(contender, shape, 1, true)));
            case UPLOAD ->
                new Description(
                        "The sample app on a log of a million lines",
                        Axis.THREADS,
                        List.of(FIRST_UPLOAD, FIFTH_UPLOAD),
                        Schedule.cold(10).of((contender, shape, work) -> new UploadLoad(contender)));
            case ASYNC ->
                new Description(
                        "Void @Async calls through the proxy, meters on",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.spring().of((contender, shape, work) -> AsyncLoad.plain(contender, shape, false)));
            case ASYNC_1K ->
                new Description(
                        "Void @Async calls at 1,000 a second, meters on",
                        Axis.EXECUTOR,
                        List.of(Metric.CALL_CPU, PROCESS_CPU, P50),
                        Schedule.latency(10)
                                .plusSeconds(6)
                                .of((contender, shape, work) -> AsyncLoad.paced(contender, shape)));
            case SHARING_METHOD ->
                new Description(
                        "Sharing: a quiet method beside 2,000 waiting calls of 50 ms",
                        Axis.EXECUTOR,
                        List.of(QUIET_WAIT, BULK_KEPT),
                        SharingLoad.schedule()
                                .of((contender, shape, work) -> new SharingLoad(contender, SharingLoad::method)));
            case SHARING_TENANT ->
                new Description(
                        "Sharing: a quiet tenant beside 2,000 waiting calls of 50 ms",
                        Axis.EXECUTOR,
                        List.of(QUIET_WAIT, BULK_KEPT),
                        SharingLoad.schedule()
                                .of((contender, shape, work) -> new SharingLoad(contender, SharingLoad::tenant)));
            case SHARING_WEIGHTS ->
                new Description(
                        "Sharing: calls of 50 ms at weight 1, and of 2 ms at weight 4",
                        Axis.EXECUTOR,
                        List.of(TIME_RATIO, BUSY),
                        SharingLoad.schedule()
                                .of((contender, shape, work) -> new SharingLoad(contender, SharingLoad::weights)));
            case SHARING_HANG ->
                new Description(
                        "Sharing: a method hangs at a concurrency of 2",
                        Axis.EXECUTOR,
                        List.of(QUIET_WAIT, WAIT_WITHOUT_HANG, HELD),
                        SharingLoad.schedule()
                                .of((contender, shape, work) -> new SharingLoad(contender, SharingLoad::hang)));
            case SHARING_RATE ->
                new Description(
                        "Sharing: a backlog at a rate of 100 a second",
                        Axis.EXECUTOR,
                        List.of(STARTS, BURST),
                        SharingLoad.schedule()
                                .of((contender, shape, work) -> new SharingLoad(contender, SharingLoad::rate)));
            case SHARING_OVERLOAD ->
                new Description(
                        "Sharing: threefold overload with a max-wait of 200 ms",
                        Axis.EXECUTOR,
                        List.of(IN_TIME),
                        SharingLoad.schedule()
                                .of((contender, shape, work) -> new SharingLoad(contender, SharingLoad::overload)));
            case ASYNC_FAIR_1 ->
                new Description(
                        "Void @Async calls of one method under fair, meters on",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.spring().of((contender, shape, work) -> AsyncLoad.plain(contender, shape, true)));
            case ASYNC_FAIR_100 ->
                new Description(
                        "Void @Async calls of 100 methods under fair, meters on",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.spring().of((contender, shape, work) -> AsyncLoad.hundredMethods(contender, shape)));
            case ASYNC_KEYED ->
                new Description(
                        "Void @Async calls with a timeout, on 1,000 keys, meters on",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.spring().of((contender, shape, work) -> AsyncLoad.keyed(contender, shape)));
            // Each of the submitters ends a round with one more task.
            case BLOCKED_SUBMITTERS ->
                new Description(
                        "Tasks of 100 µs from submitters that block at capacity 100",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.warm(ms -> new Timing(2, 5 * ms, 2, 5 * ms))
                                .of((contender, shape, work) -> new BlockedLoad(contender, shape, work.tokens(100))));
            case MANY_KEYS ->
                new Description(
                        "Tiny tasks in order on 1,000 keys",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.flatOut().of((contender, shape, work) -> KeyedLoad.of(contender, shape, 1_000)));
            case HOT_KEY ->
                new Description(
                        "Tiny tasks in order on one key",
                        Axis.EXECUTOR,
                        List.of(RATE),
                        Schedule.flatOut().of((contender, shape, work) -> KeyedLoad.of(contender, shape, 1)));
            case LIVE_KEYS_100K ->
                new Description(
                        "100,000 keys with one waiting task each",
                        Axis.EXECUTOR,
                        List.of(KEY_TIME, KEY_HEAP, KEY_HEAP_KEPT),
                        Schedule.untimed(3, 3)
                                .plusSeconds(2)
                                .of((contender, shape, work) -> new LiveKeysLoad(contender, shape, 100_000)));
            case LIVE_KEYS_1M ->
                new Description(
                        "1,000,000 keys with one waiting task each",
                        Axis.EXECUTOR,
                        List.of(KEY_TIME, KEY_HEAP, KEY_HEAP_KEPT),
                        Schedule.untimed(1, 2)
                                .plusSeconds(8)
                                .of((contender, shape, work) -> new LiveKeysLoad(contender, shape, 1_000_000)));
            case CPU_10_US ->
                new Description(
                        "Tasks of 10 µs of CPU",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.computing()
                                .of((contender, shape, work) ->
                                        ExecutorLoad.computing(contender, shape, work.tokens(10), 64)));
            case CPU_1_MS ->
                new Description(
                        "Tasks of 1 ms of CPU",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.computing()
                                .of((contender, shape, work) ->
                                        ExecutorLoad.computing(contender, shape, work.tokens(1000), 1)));
            case SLEEP_1_MS ->
                new Description(
                        "Tasks that sleep for 1 ms",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE),
                        Schedule.warm(ms -> new Timing(3, ms, 2, 2 * ms))
                                .of((contender, shape, work) -> ExecutorLoad.sleeping(contender, shape)));
            case SPAWNING ->
                new Description(
                        "Tasks that spawn tasks",
                        Axis.EXECUTOR,
                        List.of(RATE, FAILED_CAS, STEALS),
                        Schedule.flatOut().of((contender, shape, work) -> ExecutorLoad.spawning(contender, shape)));
            case LATENCY_1K ->
                new Description(
                        "Submit-to-start latency at 1,000 tasks a second",
                        Axis.EXECUTOR,
                        List.of(P50, P99, EXECUTOR_CPU, PROCESS_CPU),
                        Schedule.latency(10)
                                .of((contender, shape, work) -> LatencyLoad.warmedUp(contender, shape, 1_000)));
            case LATENCY_50K ->
                new Description(
                        "Submit-to-start latency at 50,000 tasks a second",
                        Axis.EXECUTOR,
                        List.of(P50, P99, EXECUTOR_CPU, PROCESS_CPU),
                        Schedule.latency(5)
                                .of((contender, shape, work) -> LatencyLoad.warmedUp(contender, shape, 50_000)));
            case ALLOCATION ->
                new Description(
                        "Allocation beyond the task",
                        Axis.EXECUTOR,
                        List.of(ALLOCATED),
                        Schedule.brief()
                                .of((contender, shape, work) -> ExecutorLoad.reusingTask(contender, shape)
                                        .countingAllocation()));
            case IDLE ->
                new Description(
                        "An idle executor",
                        Axis.EXECUTOR,
                        List.of(IDLE_HEAP),
                        Schedule.warm(ms -> new Timing(1, Timing.half(ms), 2, Timing.half(ms)))
                                .plusSeconds(0.6)
                                .of((contender, shape, work) -> new IdleHeapLoad(contender, shape)));
            case COSTS ->
                new Description(
                        "Synchronization for each tiny task",
                        Axis.EXECUTOR,
                        List.of(ATOMICS, FENCES, FAILED_CAS, STEALS),
                        Schedule.brief()
                                .plusSeconds(0.6)
                                .of((contender, shape, work) ->
                                        ExecutorLoad.tiny(contender, shape).countingAtomics()));
            case MECHANISMS ->
                new Description(
                        "SALSA with one mechanism changed",
                        Axis.EXECUTOR,
                        List.of(RATE, STEALS, FENCE_FREE),
                        Schedule.flatOut().of((contender, shape, work) -> ExecutorLoad.tiny(contender, shape)));
            case BEHIND_BURST ->
                new Description(
                        "A task behind a burst of 400, on busy workers",
                        Axis.EXECUTOR,
                        List.of(Metric.BEHIND_BURST),
                        Schedule.untimed(1, 3)
                                .plusSeconds(0.5)
                                .of((contender, shape, work) -> new BehindBurstLoad(contender, shape)));
            case QUEUE ->
                new Description(
                        "Items through a queue",
                        Axis.QUEUE,
                        List.of(RATE, FAILED_OFFERS, FAILED_POLLS),
                        Schedule.flatOut().of((contender, shape, work) -> QueueLoad.flatOut(contender, shape)));
            case RING ->
                new Description(
                        "Items through a single-producer, single-consumer ring",
                        Axis.QUEUE,
                        List.of(RATE, FAILED_OFFERS, FAILED_POLLS),
                        Schedule.ordinary().of((contender, shape, work) -> QueueLoad.ring(contender, shape)));
            // Long enough for the controller to answer each of the four phases.
            case CHANGING_LOAD ->
                new Description(
                        "k-FIFO under a changing load",
                        Axis.QUEUE,
                        List.of(SLOW_RATE, FAILED_CAS, K),
                        Schedule.warm(ms -> new Timing(2, ms, 1, 6 * ms))
                                .of((contender, shape, work) -> QueueLoad.changing(contender, shape, work)));
            case SWEEP_K ->
                new Description(
                        "k-FIFO by k",
                        Axis.QUEUE,
                        List.of(RATE, MEAN_OVERTAKES, MOST_OVERTAKES, FAILED_CAS),
                        Schedule.ordinary()
                                .plusSeconds(0.6)
                                .of((contender, shape, work) ->
                                        QueueLoad.flatOut(contender, shape).observingOrder()));
            case SWEEP_HEIGHT ->
                new Description(
                        "CAFÉ by tree height",
                        Axis.QUEUE,
                        List.of(RATE, MEAN_OVERTAKES, MOST_OVERTAKES, FAILED_CAS),
                        Schedule.ordinary()
                                .plusSeconds(0.6)
                                .of((contender, shape, work) ->
                                        QueueLoad.flatOut(contender, shape).observingOrder()));
            case SWEEP_CHUNK ->
                new Description(
                        "SALSA by chunk size",
                        Axis.QUEUE,
                        List.of(RATE, MEAN_OVERTAKES, MOST_OVERTAKES, FAILED_CAS),
                        Schedule.ordinary()
                                .plusSeconds(0.6)
                                .of((contender, shape, work) ->
                                        QueueLoad.flatOut(contender, shape).observingOrder()));
            case UPDATE ->
                new Description(
                        "updateAndGet on one reference",
                        Axis.THREADS,
                        List.of(RATE, FAILED_CAS, FAIRNESS, TAIL_SPIN, LONGEST_WAIT),
                        Schedule.ordinary()
                                .of((contender, shape, work) ->
                                        ContentionExperiments.update(contender, shape.givers())));
            case CAS ->
                new Description(
                        "CAS on one reference",
                        Axis.THREADS,
                        List.of(RATE, FAILED_CAS, FAIRNESS, TAIL_SPIN, LONGEST_WAIT),
                        Schedule.brief()
                                .of((contender, shape, work) -> ContentionExperiments.cas(contender, shape.givers())));
            case CAS_QUEUE ->
                new Description(
                        "Michael–Scott queue by policy",
                        Axis.THREADS,
                        List.of(RATE, FAILED_CAS, FAIRNESS, TAIL_SPIN, LONGEST_WAIT),
                        Schedule.brief()
                                .of((contender, shape, work) ->
                                        ContentionExperiments.queue(contender, shape.givers())));
            case CAS_STACK ->
                new Description(
                        "Treiber stack by policy",
                        Axis.THREADS,
                        List.of(RATE, FAILED_CAS, FAIRNESS, TAIL_SPIN, LONGEST_WAIT),
                        Schedule.brief()
                                .plusSeconds(0.6)
                                .of((contender, shape, work) ->
                                        ContentionExperiments.stack(contender, shape.givers())));
            case LOCK ->
                new Description(
                        "Lock and unlock",
                        Axis.THREADS,
                        List.of(RATE, FAIRNESS, LONGEST_WAIT),
                        Schedule.brief()
                                .of((contender, shape, work) -> ContentionExperiments.lock(contender, shape.givers())));
            case VIRTUAL_LOCK ->
                new Description(
                        "Lock, unmount and unlock on virtual threads",
                        Axis.THREADS,
                        List.of(SLOW_RATE, FAIRNESS),
                        Schedule.flatOut()
                                .of((contender, shape, work) -> new VirtualLockLoad(contender, shape.givers())));
            case BUSY_ROUND_TRIP ->
                new Description(
                        "Busy CPUs: request and reply through two queues",
                        Axis.QUEUE,
                        List.of(SLOW_RATE),
                        Schedule.busy().of((contender, shape, work) -> new BusyCpus(new RoundTripLoad(contender))));
            case BUSY_PUT_TAKE ->
                new Description(
                        "Busy CPUs: put and take at capacity 16",
                        Axis.QUEUE,
                        List.of(SLOW_RATE),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(new PutTakeLoad(Contenders.blockingQueue(contender, 16), shape))));
            case BUSY_REJECT_0 ->
                new Description(
                        "Busy CPUs: empty tasks at capacity 0, reject",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE, EXECUTE_P99, REJECTED),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.REJECT, 0))));
            case BUSY_CALLER_RUNS_0 ->
                new Description(
                        "Busy CPUs: empty tasks at capacity 0, caller-runs",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE, EXECUTE_P99),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.CALLER_RUNS, 0))));
            case BUSY_BLOCK_0 ->
                new Description(
                        "Busy CPUs: empty tasks at capacity 0, block",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE, EXECUTE_P99),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(OverloadLoad.of(contender, shape, 0, Overload.BLOCK, 0))));
            case BUSY_REJECT_100 ->
                new Description(
                        "Busy CPUs: empty tasks at capacity 100, reject",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE, EXECUTE_P99, REJECTED),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(OverloadLoad.of(contender, shape, 100, Overload.REJECT, 0))));
            case BUSY_CALLER_RUNS_100 ->
                new Description(
                        "Busy CPUs: empty tasks at capacity 100, caller-runs",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE, EXECUTE_P99),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(OverloadLoad.of(contender, shape, 100, Overload.CALLER_RUNS, 0))));
            case BUSY_BLOCK_100 ->
                new Description(
                        "Busy CPUs: empty tasks at capacity 100, block",
                        Axis.EXECUTOR,
                        List.of(SLOW_RATE, EXECUTE_P99),
                        Schedule.busy()
                                .of((contender, shape, work) ->
                                        new BusyCpus(OverloadLoad.of(contender, shape, 100, Overload.BLOCK, 0))));
            case BUSY_2_MS ->
                new Description(
                        "Busy CPUs: tasks of 2 ms at capacity 0, reject",
                        Axis.EXECUTOR,
                        List.of(EXECUTE_P99, SLOW_RATE, REJECTED),
                        Schedule.busy()
                                .of((contender, shape, work) -> new BusyCpus(
                                        OverloadLoad.of(contender, shape, 0, Overload.REJECT, work.tokens(2000)))));
            case SIZING_SLEEP ->
                new Description(
                        "Sizing: tasks that sleep for 20 ms",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(Sizing::usual, () -> Services.sleeping(20)));
            case SIZING_SOCKET ->
                new Description(
                        "Sizing: tasks that wait 20 ms in a socket read",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(Sizing::usual, () -> new SocketService(20)));
            case SIZING_CPU ->
                new Description(
                        "Sizing: tasks of 1 ms of CPU",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(Sizing::usual, Services::computing));
            case SIZING_BUSY_CPU ->
                new Description(
                        "Sizing: tasks of 1 ms of CPU beside busy threads",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(Sizing::usual, Services::computing).onBusyCpus());
            case SIZING_HIKARI ->
                new Description(
                        "Sizing: queries through 10 HikariCP connections",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(Sizing::usual, DatabaseService::new));
            // An overloaded service takes its time whatever the contender, as does the compiler for tiny tasks.
            case SIZING_SLOWING ->
                new Description(
                        "Sizing: a service that slows beyond 32 callers",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(
                                (pace, contender) -> List.of(pace.phase(3, 2)), () -> Services.slowing(Services.KNEE)));
            case SIZING_FAILING ->
                new Description(
                        "Sizing: a service that fails fast beyond 32 callers",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, FAILED, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.standing(Sizing::usual, Services::failing));
            case SIZING_TWO_KNEES ->
                new Description(
                        "Sizing: two services that slow beyond 10 and 80 callers",
                        Axis.SUBMITTERS,
                        List.of(OF_SMALL_KNEE, OF_LARGE_KNEE),
                        Sizing.twoKnees());
            case SIZING_LATENCY ->
                new Description(
                        "Sizing: latency that goes up tenfold and comes back",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, SUCCESSES_SLOW, SUCCESSES_AFTER, WORKERS, WORKERS_SLOW, WORKERS_AFTER),
                        Sizing.standing(Sizing::aroundTwoChanges, Services::changingLatency));
            case SIZING_MIX ->
                new Description(
                        "Sizing: a shifting mix of 1 ms and 1 s",
                        Axis.SUBMITTERS,
                        List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90, SWING),
                        Sizing.standing(
                                (pace, contender) -> List.of(pace.phase(3, 8)),
                                () -> Services.shiftingMix(
                                        Pace.nanos(Pace.ofFork().scaled(2)))));
            case SIZING_OVERLOAD ->
                new Description(
                        "Sizing: five minutes of overload",
                        Axis.SUBMITTERS,
                        List.of(
                                SUCCESSES,
                                WORKERS,
                                WORKERS_P10,
                                WORKERS_P90,
                                SWING,
                                WORKERS_FIRST,
                                WORKERS_LAST,
                                DRIFT),
                        Sizing.standing(Sizing::fiveMinutes, () -> Services.slowing(Services.KNEE)));
            case SIZING_CHILDREN ->
                new Description(
                        "Sizing: tasks that wait for their children",
                        Axis.SUBMITTERS,
                        List.of(FINISHED, FINISH_TIME, WORKERS_EARLY),
                        Sizing.parents());
            case SIZING_LONG ->
                new Description(
                        "Sizing: tasks of 30 s",
                        Axis.SUBMITTERS,
                        List.of(FINISHED, FINISH_TIME, WORKERS_EARLY),
                        Sizing.sleepers());
            case SIZING_TINY ->
                new Description(
                        "Sizing: tiny tasks",
                        Axis.SUBMITTERS,
                        List.of(RATE, WORKERS, WORKERS_P10, WORKERS_P90),
                        Sizing.tiny());
            // A round is at least one burst, so a shorter run has fewer of them.
            case VIRTUAL_SLEEP_1_S ->
                new Description(
                        "Virtual threads: bursts of 10,000 sleeps of 1 s",
                        Axis.SUBMITTERS,
                        List.of(SLOW_RATE),
                        Schedule.warm(ms -> new Timing(ms / 60, 1000, Math.max(1, ms / 50), 1000))
                                .of((contender, shape, work) -> new BurstLoad(contender, 1000)));
            case VIRTUAL_SLEEP_100_MS ->
                new Description(
                        "Virtual threads: bursts of 10,000 sleeps of 100 ms",
                        Axis.SUBMITTERS,
                        List.of(SLOW_RATE),
                        Schedule.warm(ms -> new Timing(4, 3 * ms, 3, 2 * ms))
                                .of((contender, shape, work) -> new BurstLoad(contender, 100)));
            case VIRTUAL_TINY ->
                new Description(
                        "Virtual threads: bursts of 10,000 tiny tasks",
                        Axis.SUBMITTERS,
                        List.of(SLOW_RATE),
                        Schedule.warm(ms -> new Timing(4, 3 * ms, 3, 2 * ms))
                                .of((contender, shape, work) -> new BurstLoad(contender, 0)));
            case SIMULATED_COUNTERS ->
                new Description(
                        "Simulated: atomic counters",
                        Axis.CORES,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary().of((contender, shape, work) -> new SimulatedAtomics(contender, shape)));
            case SIMULATED_CAS ->
                new Description(
                        "Simulated: CAS on one reference, by policy",
                        Axis.CORES,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary().of((contender, shape, work) -> new SimulatedAtomics(contender, shape)));
            case SIMULATED_QUEUE ->
                new Description(
                        "Simulated: items through a queue",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.QUEUE, contender, shape)));
            case SIMULATED_ANY_IDS ->
                new Description(
                        "Simulated: items through a queue, by the number of lanes",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.QUEUE, contender, shape)));
            case SIMULATED_TASKS ->
                new Description(
                        "Simulated: tiny tasks",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.TASKS, contender, shape)));
            case SIMULATED_PINNED ->
                new Description(
                        "Simulated: tiny tasks, with each thread's NUMA node known",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.PINNED, contender, shape)));
            case SIMULATED_CALLER_RUNS ->
                new Description(
                        "Simulated: tiny tasks at capacity 65,536, caller-runs",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.CALLER_RUNS, contender, shape)));
            case SIMULATED_PUT_TAKE ->
                new Description(
                        "Simulated: put and take at capacity 65,536",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.PUT_TAKE, contender, shape)));
            case SIMULATED_BLOCK ->
                new Description(
                        "Simulated: tiny tasks at capacity 65,536, block",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedPool(Kind.BLOCK, contender, shape)));
            case SIMULATED_LIGHT ->
                new Description(
                        "Simulated: tiny tasks 10 µs apart from each submitter, at capacity 65,536",
                        Axis.SIMULATED,
                        List.of(P50, P99, EXECUTOR_CPU, SIMULATED_RATE),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedLightLoad(contender, shape, 10_000)));
            case SIMULATED_STREAM ->
                new Description(
                        "Simulated: tiny tasks 100 ns apart from each submitter, at capacity 65,536",
                        Axis.SIMULATED,
                        List.of(P50, P99, EXECUTOR_CPU, SIMULATED_RATE),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedLightLoad(contender, shape, 100)));
            case SIMULATED_HIGH_CONTENTION ->
                new Description(
                        "Simulated: items through a queue, with 2.3 µs of computing between operations",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedWorkingLoad(contender, shape, 2_300)));
            case SIMULATED_LOW_CONTENTION ->
                new Description(
                        "Simulated: items through a queue, with 23 µs of computing between operations",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedWorkingLoad(contender, shape, 23_000)));
            case SIMULATED_CHANGING_LOAD ->
                new Description(
                        "Simulated: k-FIFO under a changing load",
                        Axis.SIMULATED,
                        List.of(SIMULATED_RATE, TRANSFERS, K, K_ALONE),
                        Schedule.ordinary()
                                .of((contender, shape, work) -> new SimulatedChangingLoad(contender, shape)));
            case PREDICTED_QUEUE ->
                new Description(
                        "Items through a queue, measured and (@) simulated",
                        Axis.SIMULATED,
                        List.of(RATE, TRANSFERS, Metric.TRANSFER_TIME),
                        Schedule.flatOut()
                                .of((contender, shape, work) -> shape.isSimulated()
                                        ? new SimulatedPool(Kind.QUEUE, contender, shape)
                                        : QueueLoad.flatOut(contender, shape)));
            case PREDICTED_TASKS ->
                new Description(
                        "Tiny tasks, measured and (@) simulated",
                        Axis.SIMULATED,
                        List.of(RATE, TRANSFERS, Metric.TRANSFER_TIME),
                        Schedule.flatOut()
                                .of((contender, shape, work) -> shape.isSimulated()
                                        ? new SimulatedPool(Kind.TASKS, contender, shape)
                                        : ExecutorLoad.tiny(contender, shape)));
        };
    }

    /** Returns the name on the command line and in the names of files. */
    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String title() {
        return describe().title;
    }

    /** Returns what the numbers of a shape count. */
    public String axis() {
        return describe().axis;
    }

    /** Returns the columns of the table. The chart shows the first. */
    public List<Metric> metrics() {
        return describe().metrics;
    }

    public Schedule schedule() {
        return describe().plan.schedule();
    }

    Load open(String contender, Shape shape, Work work) {
        return describe().plan.opener().open(contender, shape, work);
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
