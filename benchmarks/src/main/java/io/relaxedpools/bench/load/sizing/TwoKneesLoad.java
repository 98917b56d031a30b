package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Pace;
import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Map;
import java.util.concurrent.Executor;

/** Two standing backlogs on one executor, for services that slow beyond 10 and 80 callers. On ours each is a group. */
final class TwoKneesLoad implements Load {
    private static final int SMALL = 10;
    private static final int LARGE = 80;

    private final SizedExecutor contender;
    private final Pace.Phase phase;

    TwoKneesLoad(SizedExecutor contender, Pace.Phase phase) {
        this.contender = contender;
        this.phase = phase;
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        ClosedLoop small = start(SMALL);
        ClosedLoop large = start(LARGE);
        try {
            Services.pause(Pace.nanos(phase.settle()));
            long opened = System.nanoTime();
            long smallBefore = small.successes();
            long largeBefore = large.successes();
            Services.pause(Pace.nanos(phase.measure()));
            long smallDone = small.successes() - smallBefore;
            long largeDone = large.successes() - largeBefore;
            double callsInTurn = (double) (System.nanoTime() - opened) / Services.CALL;
            return Map.of(
                    Metric.OF_SMALL_KNEE, 100 * smallDone / (SMALL * callsInTurn),
                    Metric.OF_LARGE_KNEE, 100 * largeDone / (LARGE * callsInTurn));
        } finally {
            small.stop();
            large.stop();
        }
    }

    private ClosedLoop start(int knee) {
        Executor way = contender.executor() instanceof RelaxedExecutor ours
                ? ours.group(GroupSpec.of("knee " + knee))
                : contender.executor();
        ClosedLoop loop = new ClosedLoop(Services.slowing(knee));
        loop.feedWith(way);
        return loop;
    }

    @Override
    public void close() throws InterruptedException {
        contender.stop();
    }
}
