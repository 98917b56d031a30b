package io.relaxedpools.bench.load.keys;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.openjdk.jmh.infra.Blackhole;

/** A crowd of submitters, nearly all of them blocked. The contenders are the ways in which they use keys. */
public final class BlockedLoad implements Load {
    private static final String NO_KEY = "no-key";
    private static final String ONE_KEY = "one-key";
    public static final List<String> CONTENDERS = List.of(NO_KEY, ONE_KEY, "a-key-each");

    private final RelaxedExecutor executor;
    private final IntFunction<Executor> viewOf;
    private final Team team;
    private final Completions completions = Completions.withoutCredits();
    private final AtomicLong submitted = new AtomicLong();
    private final long tokens;

    public BlockedLoad(String name, Shape shape, long tokens) {
        RelaxedExecutor built = RelaxedExecutor.builder(
                        PoolSpec.of(Algorithm.SALSA).withCapacity(100))
                .workers(shape.takers())
                .overload(Overload.BLOCK)
                .blockTimeout(Duration.ofNanos(2 * Team.PATIENCE_NANOS))
                .build();
        this.executor = built;
        this.viewOf = member -> name.equals(NO_KEY) ? built : built.forKey(name.equals(ONE_KEY) ? 0 : member);
        this.team = new Team(shape.givers());
        this.tokens = tokens;
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        long before = submitted.get();
        long start = System.nanoTime();
        team.run(nanos, member -> {
            while (team.running()) {
                viewOf.apply(member).execute(this::compute);
                submitted.incrementAndGet();
            }
        });
        completions.await(submitted.get(), Team.PATIENCE_NANOS);
        return new Counters().finish(submitted.get() - before, System.nanoTime() - start);
    }

    private void compute() {
        Blackhole.consumeCPU(tokens);
        completions.count();
    }

    @Override
    public void close() throws InterruptedException {
        team.close();
        Contenders.close(executor);
    }
}
