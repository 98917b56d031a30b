package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/** Builds an executor, and runs a million tiny tasks on it. Nothing bounds the backlog. */
public final class FirstTasksLoad implements Load {
    private static final int TASKS = 1_000_000;

    private final String name;
    private final Shape shape;
    private final Team team;
    private final Completions completions = Completions.withoutCredits();
    private @Nullable ExecutorService executor;

    public FirstTasksLoad(String name, Shape shape) {
        this.name = name;
        this.shape = shape;
        team = new Team(shape.givers());
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        int each = TASKS / shape.givers();
        long tasks = (long) each * shape.givers();
        long start = System.nanoTime();
        ExecutorService built = Contenders.executor(name, shape.takers());
        executor = built;
        team.run(0, member -> ExecutorLoad.submitTiny(built, completions, each));
        completions.await(tasks, Team.PATIENCE_NANOS);
        return new Counters().finish(tasks, System.nanoTime() - start);
    }

    @Override
    public void close() throws InterruptedException {
        team.close();
        if (executor != null) {
            Contenders.close(executor);
        }
    }
}
