package io.relaxedpools.bench.load.simulated;

import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Statistics;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.stream.LongStream;

/** An executor with a capacity, far from saturated: how long its tasks wait, and what its workers cost. */
public final class SimulatedLightLoad extends SimulatedPool {
    private final double gapNanos;
    private final SplittableRandom random = new SplittableRandom(seed);
    private final LongStream.Builder waits = LongStream.builder();
    private boolean measured;

    /** @param gapNanos the mean time that a submitter computes between two tasks */
    public SimulatedLightLoad(String contender, Shape shape, double gapNanos) {
        super(Kind.BLOCK, contender, shape);
        this.gapNanos = gapNanos;
    }

    @Override
    void start(Executor executor) {
        startProducers(line -> {
            double submitted = machine.now();
            executor.execute(() -> {
                machine.read(line);
                if (submitted >= warmUp() && !measured) {
                    waits.add((long) (machine.now() - submitted));
                }
                ended++;
            });
        });
    }

    @Override
    boolean mayGoOn(int member) {
        machine.work(-gapNanos * Math.log(1 - random.nextDouble()));
        return true;
    }

    @Override
    void afterWindow() {
        measured = true;
        long[] sorted = waits.build().sorted().toArray();
        readings.put(Metric.P50, Statistics.percentile(sorted, 50) / 1e3);
        readings.put(Metric.P99, Statistics.percentile(sorted, 99) / 1e3);
    }
}
