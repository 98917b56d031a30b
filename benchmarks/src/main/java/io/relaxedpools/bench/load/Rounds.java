package io.relaxedpools.bench.load;

import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Usage;
import io.relaxedpools.bench.load.harness.Work;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.runner.IterationType;

/**
 * The JMH benchmark: each iteration is one round of a {@link Workload}, reported through {@link Readings}.
 *
 * <p>A load brings its own threads. JMH would add up each thread's rate over that thread's own interval, which counts
 * submissions and not completions, and goes wrong when threads far outnumber CPUs.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls open()
public class Rounds {
    private static final int QUIET_MILLIS = 15;
    private static final int MOST_QUIET_LOOKS = 20;

    @Param("TINY_TASKS")
    public Workload workload;

    @Param("salsa")
    public String contender;

    @Param("1x1")
    public String shape;

    /** {@link Work}'s speed, measured once by the runner so that every fork does the same work. */
    @Param("500")
    public double tokensPerMicro;

    private Load load;

    @Setup(Level.Trial)
    public void open() {
        load = workload.open(contender, Shape.parse(shape), new Work(tokensPerMicro));
    }

    @Benchmark
    public void round(IterationParams iteration) throws InterruptedException {
        Readings.publish(load.round(iteration.getTime().convertTo(TimeUnit.NANOSECONDS)));
    }

    /** Among dozens of busy threads the JIT compiler gets little CPU, so it may finish after each warm-up round. */
    @TearDown(Level.Iteration)
    public void letCompilerFinish(IterationParams iteration) throws InterruptedException {
        for (int look = 0; iteration.getType() == IterationType.WARMUP && look < MOST_QUIET_LOOKS; look++) {
            Duration before = Usage.processCpu();
            Thread.sleep(QUIET_MILLIS);
            if (Usage.processCpu().equals(before)) {
                return;
            }
        }
    }

    @TearDown(Level.Trial)
    public void close() throws InterruptedException {
        load.close();
    }
}
