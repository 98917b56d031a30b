package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Credits;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Submitters;
import io.relaxedpools.bench.load.harness.Usage;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.openjdk.jmh.infra.Blackhole;

/** An executor's throughput. */
public final class ExecutorLoad implements Load.Continuous {
    private final ExecutorService executor;
    private final Submitters submitters;
    private final Completions completions;
    private final Counters counters;

    private ExecutorLoad(String name, Shape shape, int batch, BiFunction<Executor, Completions, Runnable> submitBatch) {
        executor = Contenders.executor(name, shape.takers());
        completions = new Completions(batch, shape.takers(), name.equals(Contenders.VIRTUAL));
        submitters = new Submitters(shape.givers(), completions, submitBatch.apply(executor, completions));
        counters = Counters.of(executor);
    }

    public static ExecutorLoad tiny(String name, Shape shape) {
        return new ExecutorLoad(
                name,
                shape,
                Credits.TINY_BATCH,
                (executor, completions) -> () -> submitTiny(executor, completions, Credits.TINY_BATCH));
    }

    /** Submits one task object again and again, so that the harness allocates nothing. */
    public static ExecutorLoad reusingTask(String name, Shape shape) {
        return repeating(name, shape, Credits.TINY_BATCH, completions -> completions::count);
    }

    public static ExecutorLoad computing(String name, Shape shape, long tokens, int batch) {
        return repeating(name, shape, batch, completions -> () -> {
            Blackhole.consumeCPU(tokens);
            completions.count();
        });
    }

    public static ExecutorLoad sleeping(String name, Shape shape) {
        return repeating(name, shape, 4, completions -> () -> {
            // A worker may arrive with a spare unpark permit, which must not shorten its sleep.
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(1);
            for (long left = end - System.nanoTime(); left > 0; left = end - System.nanoTime()) {
                LockSupport.parkNanos(left);
            }
            completions.count();
        });
    }

    /** A batch is one task from outside, from which the workers spawn a binary tree of tasks. */
    public static ExecutorLoad spawning(String name, Shape shape) {
        return new ExecutorLoad(name, shape, Credits.TINY_BATCH, (executor, completions) -> {
            Runnable tree = completions::count;
            for (int size = 1; size < Credits.TINY_BATCH - 1; size = 2 * size + 1) {
                tree = new Spawner(executor, completions, tree, 2);
            }
            Runnable root = new Spawner(executor, completions, tree, 1);
            return () -> executor.execute(root);
        });
    }

    private record Spawner(Executor executor, Completions completions, Runnable child, int children)
            implements Runnable {
        @Override
        public void run() {
            submit(executor, child, children);
            completions.count();
        }
    }

    private static ExecutorLoad repeating(String name, Shape shape, int batch, Function<Completions, Runnable> taskOf) {
        return new ExecutorLoad(name, shape, batch, (executor, completions) -> {
            Runnable task = taskOf.apply(completions);
            return () -> submit(executor, task, batch);
        });
    }

    static void submit(Executor executor, Runnable task, int times) {
        for (int i = 0; i < times; i++) {
            executor.execute(task);
        }
    }

    public static void submitTiny(Executor executor, Completions completions, int times) {
        for (int i = 0; i < times; i++) {
            executor.execute(completions.newTask());
        }
    }

    public ExecutorLoad countingAllocation() {
        counters.with(Metric.ALLOCATED, Usage::allocatedBytes);
        return this;
    }

    public ExecutorLoad countingAtomics() {
        counters.withAgent();
        return this;
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        return submitters.round(nanos, counters);
    }

    @Override
    public long progress() {
        return completions.total();
    }

    @Override
    public void close() throws InterruptedException {
        submitters.close();
        Contenders.close(executor);
    }
}
