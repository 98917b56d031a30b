package io.relaxedpools.bench.run;

import static io.relaxedpools.bench.load.Workload.QUEUE;
import static io.relaxedpools.bench.load.Workload.TINY_TASKS;
import static io.relaxedpools.bench.load.contenders.Contenders.ARRAY_BLOCKING;
import static io.relaxedpools.bench.load.contenders.Contenders.ATOMIC_REFERENCE;
import static io.relaxedpools.bench.load.contenders.Contenders.BOOT;
import static io.relaxedpools.bench.load.contenders.Contenders.CONCURRENT_LINKED;
import static io.relaxedpools.bench.load.contenders.Contenders.CONVERSANT_DISRUPTOR;
import static io.relaxedpools.bench.load.contenders.Contenders.CONVERSANT_MPMC;
import static io.relaxedpools.bench.load.contenders.Contenders.ENHANCED;
import static io.relaxedpools.bench.load.contenders.Contenders.FAIR_LOCK;
import static io.relaxedpools.bench.load.contenders.Contenders.FORK_JOIN;
import static io.relaxedpools.bench.load.contenders.Contenders.FORK_JOIN_LIFO;
import static io.relaxedpools.bench.load.contenders.Contenders.JCTOOLS_ARRAY;
import static io.relaxedpools.bench.load.contenders.Contenders.JCTOOLS_SPSC;
import static io.relaxedpools.bench.load.contenders.Contenders.JCTOOLS_XADD;
import static io.relaxedpools.bench.load.contenders.Contenders.LINKED_BLOCKING;
import static io.relaxedpools.bench.load.contenders.Contenders.QUEUE_LOCK;
import static io.relaxedpools.bench.load.contenders.Contenders.SPSC;
import static io.relaxedpools.bench.load.contenders.Contenders.THREAD_POOL;
import static io.relaxedpools.bench.load.contenders.Contenders.THREAD_POOL_ARRAY;
import static io.relaxedpools.bench.load.contenders.Contenders.VIRTUAL;
import static io.relaxedpools.bench.load.harness.Metric.RATE;
import static io.relaxedpools.bench.load.harness.Metric.SLOW_RATE;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Every group and every target, with those of the other suites in this package. Shapes are written as they are
 * on two CPUs.
 *
 * @param quick whether surveys keep only a few of their points
 */
record Suite(int cpus, boolean virtualThreads, boolean quick) {
    private static final String SALSA = "salsa";
    private static final String K_FIFO = "k-fifo";
    private static final String CAFE = "cafe";
    private static final String MS_QUEUE = "ms-queue";
    private static final String WORK_STEALING = "work-stealing";
    private static final String DEFAULT_POLICY = "auto";
    private static final List<String> ALGORITHMS = List.of(SALSA, K_FIFO, CAFE, MS_QUEUE, WORK_STEALING);
    private static final List<String> POOLED_PEERS = List.of(THREAD_POOL, FORK_JOIN, ENHANCED);
    private static final List<String> BOUNDED_PEERS = List.of(THREAD_POOL, THREAD_POOL_ARRAY);
    private static final List<String> QUEUE_PEERS =
            List.of(JCTOOLS_ARRAY, JCTOOLS_XADD, CONVERSANT_DISRUPTOR, CONVERSANT_MPMC, ARRAY_BLOCKING);
    private static final List<String> POLICIES =
            List.of("none", "constant", "exponential", "time-slice", "mcs", "array");
    /** The peers of a target on the value itself. */
    private static final List<String> ABSOLUTE = List.of();

    List<Group> groups() {
        List<Group> fixedSize = List.of(
                executor(),
                queue(),
                cold(),
                bounded(),
                joins(),
                sample(),
                orderedQueues(),
                algorithms(),
                async(),
                KeysSuite.group(shapes("1x8", "4x8"), quick),
                SharingSuite.group(shapes("4x8")),
                work(),
                latency(),
                busy(),
                adaptiveK(),
                spawn(),
                spsc(),
                memory(),
                atomics(),
                policies(),
                lock(),
                costs(),
                sweeps(),
                MechanismsSuite.group(quick ? shapes("4x8") : shapes("1x1", "4x8"), virtualThreads && !quick));
        // The simulator needs the continuations that came with virtual threads.
        List<Group> simulated =
                virtualThreads ? List.of(ManyCoresSuite.group(quick), PapersSuite.group(quick)) : List.of();
        return join(join(fixedSize, new SizingSuite(cpus, virtualThreads, quick).groups()), simulated);
    }

    private Group executor() {
        List<String> judged = shapes("1x1", "4x8", "32x16");
        return new Group("executor")
                .repeat(
                        TINY_TASKS,
                        shapes("1x1", "1x2", "1x8", "4x8", "32x16", "64x8"),
                        join(List.of(SALSA), allPeers()))
                .mean(TINY_TASKS, RATE, shapes("1x1"), SALSA, 0.6, List.of(Contenders.LIMIT))
                .mean(TINY_TASKS, RATE, judged, SALSA, 1.7, allPeers())
                .each(TINY_TASKS, RATE, judged, SALSA, 1, allPeers());
    }

    private Group queue() {
        return new Group("queue").mean(QUEUE, RATE, shapes("1x1", "2x2", "8x8", "8x1", "1x8"), SALSA, 2.5, QUEUE_PEERS);
    }

    private Group cold() {
        Group group = new Group("cold");
        List<String> early = quick ? shapes("4x8") : shapes("1x1", "4x8", "32x16");
        group.repeat(Workload.FIRST_MILLION, shapes("1x2", "4x8", "32x16"), List.of(SALSA, THREAD_POOL));
        ahead(group, Workload.EARLY_TINY_TASKS, RATE, early, 8, List.of(THREAD_POOL));
        group.mean(Workload.EARLY_TINY_TASKS, RATE, early, SALSA, 3, join(List.of(FORK_JOIN, ENHANCED), virtual()));
        group.mean(
                Workload.EARLY_QUEUE,
                RATE,
                quick ? shapes("3x3") : shapes("1x1", "3x3", "8x8"),
                SALSA,
                2.5,
                QUEUE_PEERS);
        return ahead(group, Workload.EARLY_CALLER_RUNS, RATE, boundedShapes(), 1, BOUNDED_PEERS);
    }

    private Group bounded() {
        Group group = new Group("bounded");
        ahead(group, Workload.BLOCK, RATE, boundedShapes(), 5, BOUNDED_PEERS);
        ahead(group, Workload.CALLER_RUNS, RATE, boundedShapes(), 1.2, BOUNDED_PEERS);
        List<String> queues = List.of(ARRAY_BLOCKING, CONVERSANT_DISRUPTOR);
        return group.mean(Workload.PUT_TAKE, RATE, shapes("1x1", "8x8"), SALSA, 3, queues);
    }

    private List<String> boundedShapes() {
        return quick ? shapes("4x8") : shapes("1x2", "4x8", "32x8");
    }

    private Group joins() {
        List<String> peers = List.of(THREAD_POOL, FORK_JOIN);
        Group group = new Group("joins")
                .each(Workload.CHAIN, SLOW_RATE, shapes("1x8"), SALSA, 1.5, peers)
                .each(Workload.FORK_JOIN, SLOW_RATE, shapes("1x8"), SALSA, 1.3, peers);
        for (Workload workload : List.of(Workload.FORK_JOIN, Workload.CHAIN)) {
            group.each(workload, SLOW_RATE, shapes("32x8"), SALSA, 1, peers)
                    .repeat(workload, shapes("1x8", "32x8"), List.of(Contenders.KOTLIN));
        }
        return group;
    }

    private Group sample() {
        return new Group("sample")
                .each(Workload.UPLOAD, Metric.FIRST_UPLOAD, List.of("1"), SALSA, 1, List.of(BOOT))
                .each(Workload.UPLOAD, Metric.FIFTH_UPLOAD, List.of("1"), SALSA, 1, List.of(BOOT));
    }

    /** Bounds the mean over the shapes, and asks that SALSA be behind in none. */
    private static Group ahead(
            Group group, Workload workload, Metric metric, List<String> shapes, double bound, List<String> peers) {
        return group.mean(workload, metric, shapes, SALSA, bound, peers)
                .each(workload, metric, shapes, SALSA, 1, peers);
    }

    private Group orderedQueues() {
        List<String> shapes = shapes("2x2", "8x8");
        return new Group("ordered-queues")
                .mean(QUEUE, RATE, shapes, K_FIFO, 1.5, List.of(CONCURRENT_LINKED))
                .mean(QUEUE, RATE, shapes, MS_QUEUE, 1.2, List.of(CONCURRENT_LINKED))
                .repeat(QUEUE, shapes, List.of(CAFE, LINKED_BLOCKING))
                .mean(QUEUE, RATE, shapes("8x8"), CAFE, 1.2, List.of(LINKED_BLOCKING));
    }

    private Group algorithms() {
        List<String> queues =
                List.of(LINKED_BLOCKING, ARRAY_BLOCKING, CONCURRENT_LINKED, JCTOOLS_XADD, CONVERSANT_DISRUPTOR);
        return new Group("algorithms")
                .survey(TINY_TASKS, quick ? shapes("4x8") : shapes("1x2", "4x8"), join(ALGORITHMS, POOLED_PEERS))
                .survey(QUEUE, quick ? shapes("8x8") : shapes("1x1", "8x8"), join(ALGORITHMS, queues));
    }

    private Group async() {
        List<String> boot = List.of(BOOT);
        Group group = new Group("async")
                .mean(Workload.ASYNC, RATE, shapes("4x8"), SALSA, 2.5, boot)
                .mean(Workload.ASYNC_1K, Metric.CALL_CPU, shapes("1x8"), SALSA, 1.1, boot)
                .mean(Workload.ASYNC_JOIN, SLOW_RATE, shapes("4x8"), SALSA, 3, boot)
                .mean(Workload.ASYNC_FORK_JOIN, SLOW_RATE, shapes("4x8"), SALSA, 3, boot);
        return virtualThreads
                ? group.mean(Workload.ASYNC_VIRTUAL_JOIN, SLOW_RATE, shapes("1000x8"), SALSA, 3, boot)
                : group;
    }

    /** Virtual threads have no limit on sleepers, so they are shown beside the pools there but are not their peer. */
    private Group work() {
        List<String> shapes = shapes("4x8", "4x64");
        return new Group("work")
                .mean(Workload.CPU_10_US, SLOW_RATE, shapes, SALSA, 0.97, allPeers())
                .mean(Workload.CPU_1_MS, SLOW_RATE, shapes, SALSA, 0.97, allPeers())
                .mean(Workload.SLEEP_1_MS, SLOW_RATE, shapes, SALSA, 0.97, POOLED_PEERS)
                .survey(Workload.SLEEP_1_MS, shapes, virtual());
    }

    private Group latency() {
        Group group = new Group("latency");
        for (Workload rate : List.of(Workload.LATENCY_1K, Workload.LATENCY_50K)) {
            group.each(rate, Metric.P50, shapes("1x8"), SALSA, 1, List.of(THREAD_POOL))
                    .each(rate, Metric.P99, shapes("1x8"), SALSA, 1, List.of(THREAD_POOL))
                    .each(rate, Metric.EXECUTOR_CPU, shapes("1x8"), SALSA, 1.5, List.of(THREAD_POOL))
                    .survey(rate, shapes("1x8"), quick ? List.of() : POOLED_PEERS);
        }
        return group;
    }

    private Group busy() {
        List<String> queues = List.of(LINKED_BLOCKING, ARRAY_BLOCKING);
        List<String> shapes = shapes("4x8");
        Group group = new Group("busy")
                .each(Workload.BUSY_ROUND_TRIP, SLOW_RATE, shapes("1x1"), SALSA, 1, List.of(LINKED_BLOCKING))
                .each(Workload.BUSY_PUT_TAKE, SLOW_RATE, shapes("1x1", "4x4"), SALSA, 1, queues);
        for (Workload handOff : List.of(Workload.BUSY_REJECT_0, Workload.BUSY_CALLER_RUNS_0, Workload.BUSY_BLOCK_0)) {
            group.each(handOff, SLOW_RATE, shapes, SALSA, 1, List.of(THREAD_POOL));
        }
        for (Workload queued :
                List.of(Workload.BUSY_REJECT_100, Workload.BUSY_CALLER_RUNS_100, Workload.BUSY_BLOCK_100)) {
            group.each(queued, SLOW_RATE, shapes, SALSA, 1, BOUNDED_PEERS);
        }
        return group.repeat(Workload.BUSY_2_MS, shapes, List.of(SALSA, THREAD_POOL));
    }

    private Group adaptiveK() {
        List<String> fixed = variants("k-fifo:k=", 1, 4, 16, 64);
        return new Group("adaptive-k")
                .mean(Workload.CHANGING_LOAD, SLOW_RATE, shapes("8x8"), "k-fifo:k=auto", 0.9, fixed);
    }

    private Group spawn() {
        List<String> shapes = shapes("1x2", "1x8");
        return new Group("spawn")
                .mean(Workload.SPAWNING, RATE, shapes, WORK_STEALING, 1, List.of(FORK_JOIN, FORK_JOIN_LIFO))
                .survey(Workload.SPAWNING, shapes, quick ? List.of() : List.of(SALSA));
    }

    private Group spsc() {
        return new Group("spsc").mean(Workload.RING, RATE, shapes("1x1"), SPSC, 0.9, List.of(JCTOOLS_SPSC));
    }

    /** Not scaled: the bound on the idle heap is for eight workers. */
    private Group memory() {
        List<String> shapes = List.of("4x8");
        List<String> others = quick ? List.of(THREAD_POOL) : join(ALGORITHMS, POOLED_PEERS);
        return new Group("memory")
                .each(Workload.ALLOCATION, Metric.ALLOCATED, shapes, SALSA, 8, ABSOLUTE)
                .each(Workload.IDLE, Metric.IDLE_HEAP, shapes, SALSA, 256, ABSOLUTE)
                .survey(Workload.ALLOCATION, shapes, others)
                .survey(Workload.IDLE, shapes, others);
    }

    private Group atomics() {
        List<String> contended = shapes("2", "8");
        List<String> plain = List.of(ATOMIC_REFERENCE);
        return new Group("atomics")
                .each(Workload.UPDATE, RATE, shapes("1"), DEFAULT_POLICY, 0.9, plain)
                .keeps(Workload.UPDATE, RATE, contended, DEFAULT_POLICY, 0.9, "1")
                .repeat(Workload.UPDATE, contended, plain)
                .each(Workload.UPDATE, Metric.FAIRNESS, contended, DEFAULT_POLICY, 0.9, ABSOLUTE)
                .each(Workload.CAS, Metric.TAIL_SPIN, contended, DEFAULT_POLICY, 100, ABSOLUTE)
                .survey(Workload.CAS, contended, plain);
    }

    private Group policies() {
        List<String> threads = quick ? shapes("4") : shapes("1", "2", "4", "8");
        return new Group("policies")
                .survey(Workload.CAS, threads, POLICIES)
                .survey(Workload.CAS_QUEUE, threads, POLICIES)
                .survey(Workload.CAS_STACK, threads, POLICIES);
    }

    private Group lock() {
        List<String> threads = quick ? shapes("4") : shapes("1", "2", "4", "8");
        Group group = new Group("lock").survey(Workload.LOCK, threads, List.of(QUEUE_LOCK, FAIR_LOCK));
        return virtualThreads
                ? group.each(Workload.VIRTUAL_LOCK, SLOW_RATE, List.of("2"), QUEUE_LOCK, 1, List.of(FAIR_LOCK))
                : group;
    }

    /** Not scaled: the point is the trend from 2 to 64 threads. */
    private Group costs() {
        List<String> shapes = quick ? List.of("4x4") : List.of("1x1", "2x2", "8x8", "32x32");
        return new Group("costs").survey(Workload.COSTS, shapes, join(ALGORITHMS, POOLED_PEERS));
    }

    private Group sweeps() {
        List<String> shapes = shapes("4x4");
        return new Group("sweeps")
                .survey(Workload.SWEEP_K, shapes, thin(variants("k-fifo:k=", 1, 2, 4, 16, 64, 256, 1024)))
                .survey(Workload.SWEEP_HEIGHT, shapes, thin(variants("cafe:height=", 0, 2, 4, 6, 8, 12, 16)))
                .survey(
                        Workload.SWEEP_CHUNK,
                        shapes,
                        thin(variants("salsa:chunk=", 1, 16, 64, 256, 1024, 4096, 16384)));
    }

    private List<String> shapes(String... onTwoCpus) {
        return Stream.of(onTwoCpus)
                .map(shape -> Shape.parse(shape).scaledTo(cpus).toString())
                .toList();
    }

    private List<String> allPeers() {
        return join(POOLED_PEERS, virtual());
    }

    private List<String> virtual() {
        return virtualThreads ? List.of(VIRTUAL) : List.of();
    }

    private List<String> thin(List<String> points) {
        return quick ? List.of(points.get(1), points.get(points.size() - 2)) : points;
    }

    private static List<String> variants(String prefix, int... values) {
        return Arrays.stream(values).mapToObj(value -> prefix + value).toList();
    }

    private static <T> List<T> join(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
