package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.BoundedExecutors;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Statistics;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.executor.Overload;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Submitters that offer a bounded executor more than it can take. The rate is that of completed tasks, whoever ran
 * them. The time inside {@code execute} is sampled over all calls, the rejected ones included.
 */
public final class OverloadLoad implements Load.Continuous {
    /** About so many calls of a round are timed: enough for a p99, and too few for the clock to affect the rate. */
    private static final int SAMPLES = 20_000;

    private static final long PAUSE_NANOS = 500_000;

    private final ExecutorService executor;
    private final Team team;
    private final int submitters;
    private final Completions completions = Completions.withoutCredits();
    private final long tokens;
    private final boolean paced;
    private final AtomicLong accepted = new AtomicLong();
    /** In the last round; at first, a guess on the high side. */
    private double callsPerNano = 0.01;

    /** @param tokens each task's computing. If there is any, submitters pause between calls. */
    public OverloadLoad(ExecutorService executor, Shape shape, long tokens) {
        this.executor = executor;
        submitters = shape.givers();
        team = new Team(submitters);
        paced = tokens > 0;
        this.tokens = tokens;
    }

    public static OverloadLoad of(String name, Shape shape, int capacity, Overload overload, long tokens) {
        return new OverloadLoad(BoundedExecutors.open(name, shape.takers(), capacity, overload), shape, tokens);
    }

    private void compute() {
        Blackhole.consumeCPU(tokens);
        completions.count();
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        int meanGap = (int) Math.max(1, callsPerNano * nanos / SAMPLES);
        long[][] times = new long[submitters][];
        AtomicLong calls = new AtomicLong();
        long before = accepted.get();
        long start = System.nanoTime();
        team.run(nanos, member -> times[member] = submit(meanGap, calls));
        completions.await(accepted.get(), Team.PATIENCE_NANOS);
        long elapsed = System.nanoTime() - start;
        callsPerNano = (double) calls.get() / elapsed;

        long completed = accepted.get() - before;
        long[] sorted =
                Arrays.stream(times).flatMapToLong(Arrays::stream).sorted().toArray();
        Map<Metric, Double> readings = new Counters().finish(completed, elapsed);
        readings.put(Metric.EXECUTE_P99, Statistics.percentile(sorted, 99) / 1e3);
        readings.put(Metric.REJECTED, 100.0 * (calls.get() - completed) / calls.get());
        return readings;
    }

    /** Returns the sampled times. The gaps are random, so that they cannot fall in step with the queue's filling. */
    private long[] submit(int meanGap, AtomicLong allCalls) {
        LongStream.Builder times = LongStream.builder();
        long calls = 0;
        long taken = 0;
        int untimed = 0;
        do {
            if (untimed > 0) {
                untimed--;
                taken += execute();
            } else {
                untimed = ThreadLocalRandom.current().nextInt(2 * meanGap - 1);
                long start = System.nanoTime();
                taken += execute();
                times.add(System.nanoTime() - start);
            }
            calls++;
            if (paced) {
                // Otherwise thousands of quick rejections would push each slow call out of the percentile.
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        } while (team.running());
        accepted.addAndGet(taken);
        allCalls.addAndGet(calls);
        return times.build().toArray();
    }

    /** Returns how many tasks were accepted. */
    private int execute() {
        try {
            executor.execute(paced ? this::compute : completions.newTask());
            return 1;
        } catch (RejectedExecutionException e) {
            return 0;
        }
    }

    @Override
    public long progress() {
        return completions.total();
    }

    @Override
    public void close() throws InterruptedException {
        team.close();
        Contenders.close(executor);
    }
}
