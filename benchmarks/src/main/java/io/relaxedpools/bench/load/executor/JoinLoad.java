package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.openjdk.jmh.infra.Blackhole;

/** Callers that wait for their results, and check them. The rate is that of tasks. */
public final class JoinLoad implements Load {
    public static final int FORKS = 32;

    private static final int STAGES = 3;

    /** What the load leaves open. */
    public interface Resource {
        void close() throws InterruptedException;
    }

    private final Team team;
    private final int forks;
    private final int stages;
    private final IntFunction<CompletableFuture<Integer>> call;
    private final Resource resource;

    /**
     * @param forks how many calls a caller makes before it joins them
     * @param call starts {@code stages} tasks, each of which adds 1 to the argument
     */
    public JoinLoad(Team team, int forks, int stages, IntFunction<CompletableFuture<Integer>> call, Resource resource) {
        this.team = team;
        this.forks = forks;
        this.stages = stages;
        this.call = call;
        this.resource = resource;
    }

    public static Load forking(String name, Shape shape, long tokens) {
        ExecutorService executor = Contenders.executor(name, shape.takers());
        return new JoinLoad(
                new Team(shape.givers()),
                FORKS,
                1,
                value -> CompletableFuture.supplyAsync(() -> next(value, tokens), executor),
                () -> Contenders.close(executor));
    }

    public static Load chaining(String name, Shape shape, long tokens) {
        ExecutorService executor = Contenders.executor(name, shape.takers());
        return new JoinLoad(
                new Team(shape.givers()),
                1,
                STAGES,
                value -> CompletableFuture.supplyAsync(() -> next(value, tokens), executor)
                        .thenApplyAsync(first -> next(first, tokens), executor)
                        .thenApplyAsync(second -> next(second, tokens), executor),
                () -> Contenders.close(executor));
    }

    private static int next(int value, long tokens) {
        Blackhole.consumeCPU(tokens);
        return value + 1;
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        AtomicLong tasks = new AtomicLong();
        long start = System.nanoTime();
        team.run(nanos, member -> {
            long joins = 0;
            do {
                forkAndJoin();
                joins++;
            } while (team.running());
            tasks.addAndGet(joins * forks * stages);
        });
        return new Counters().finish(tasks.get(), System.nanoTime() - start);
    }

    private void forkAndJoin() {
        List<CompletableFuture<Integer>> futures = new ArrayList<>(forks);
        for (int i = 0; i < forks; i++) {
            futures.add(call.apply(i));
        }
        for (int i = 0; i < forks; i++) {
            int result = futures.get(i).join();
            if (result != i + stages) {
                throw new IllegalStateException("expected " + (i + stages) + " but got " + result);
            }
        }
    }

    @Override
    public void close() throws InterruptedException {
        team.close();
        resource.close();
    }
}
