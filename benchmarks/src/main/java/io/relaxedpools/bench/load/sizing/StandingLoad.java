package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Pace;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** An executor under a standing backlog, measured in one phase, or in three: before, during and after a slowdown. */
final class StandingLoad implements Load {
    private final SizedExecutor contender;
    private final Service service;
    private final Backlog backlog;
    private final List<Pace.Phase> phases;

    StandingLoad(SizedExecutor contender, Service service, Backlog backlog, List<Pace.Phase> phases) {
        this.contender = contender;
        this.service = service;
        this.backlog = backlog;
        this.phases = phases;
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        Map<Metric, Double> readings = new EnumMap<>(Metric.class);
        backlog.start(contender.executor());
        try {
            readings.putAll(measure(0));
            if (phases.size() > 1) {
                measure(1, Metric.SUCCESSES_SLOW, Metric.WORKERS_SLOW, readings);
                measure(2, Metric.SUCCESSES_AFTER, Metric.WORKERS_AFTER, readings);
            }
        } finally {
            backlog.stop();
        }
        return readings;
    }

    private void measure(int phase, Metric rate, Metric workers, Map<Metric, Double> readings)
            throws InterruptedException {
        measure(phase).forEach((metric, value) -> {
            if (metric == Metric.SUCCESSES || metric == Metric.WORKERS) {
                readings.put(metric == Metric.SUCCESSES ? rate : workers, value);
            }
        });
    }

    private Map<Metric, Double> measure(int phase) throws InterruptedException {
        service.enter(phase);
        Services.pause(Pace.nanos(phases.get(phase).settle()));
        return Window.observe(
                        backlog,
                        contender.workers(),
                        Pace.nanos(phases.get(phase).measure()))
                .readings();
    }

    @Override
    public void close() throws InterruptedException {
        try {
            contender.stop();
        } finally {
            service.close();
        }
    }
}
