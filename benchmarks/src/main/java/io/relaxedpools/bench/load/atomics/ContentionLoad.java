package io.relaxedpools.bench.load.atomics;

import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Statistics;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.harness.Usage;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.openjdk.jmh.util.SampleBuffer;

/**
 * Threads that all hammer one object, as in the contention-management paper. The first pass of a round counts each
 * thread's successes. A second, a quarter as long, times every step, which would distort the first.
 */
final class ContentionLoad implements Load {
    /** A step this long waited for something. */
    private static final long SLOW_NANOS = 2_000;

    /** Between looks at whether the round is over. */
    private static final int STEPS = 64;

    /** One thread's part. */
    interface Actor {
        /** Makes the thread's next step, and returns whether it succeeded. */
        boolean step(int sequence);
    }

    private final Team team;
    private final Actor[] actors;
    private final Counters counters;
    private final AtomicLong failedSteps = new AtomicLong();

    ContentionLoad(int threads, Counters counters, IntFunction<Actor> actorOf) {
        team = new Team(threads);
        actors = new Actor[threads];
        Arrays.setAll(actors, actorOf);
        this.counters = counters;
    }

    /** For actors whose step is a single CAS. */
    ContentionLoad countingFailedSteps() {
        counters.with(Metric.FAILED_CAS, failedSteps::get);
        return this;
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        long[] successes = new long[actors.length];
        counters.start();
        long start = System.nanoTime();
        team.run(nanos, member -> successes[member] = count(actors[member]));
        Map<Metric, Double> readings = counters.finish(Arrays.stream(successes).sum(), System.nanoTime() - start);
        readings.put(Metric.FAIRNESS, Statistics.jainIndex(successes));

        AtomicLong longestWait = new AtomicLong();
        SampleBuffer[] spins = new SampleBuffer[actors.length];
        team.run(nanos / 4, member -> spins[member] = time(actors[member], longestWait));
        SampleBuffer allSpins = new SampleBuffer();
        Arrays.stream(spins).forEach(allSpins::addAll);
        readings.put(Metric.LONGEST_WAIT, longestWait.get() / 1e3);
        readings.put(Metric.TAIL_SPIN, allSpins.getStatistics(1e-3).getPercentile(99.99));
        return readings;
    }

    private long count(Actor actor) {
        long successes = 0;
        long steps = 0;
        do {
            successes += steps(actor, (int) steps);
            steps += STEPS;
        } while (team.running());
        failedSteps.addAndGet(steps - successes);
        return successes;
    }

    /** A method of its own, so that the measured loop is compiled as usual and not on the stack. */
    private static int steps(Actor actor, int first) {
        int successes = 0;
        for (int i = 0; i < STEPS; i++) {
            if (actor.step(first + i)) {
                successes++;
            }
        }
        return successes;
    }

    /**
     * Returns the CPU time of each step. The thread's CPU clock is too dear to read at every step, so it is read after the slow ones. The steps between
     * were all fast, hence on a CPU throughout, and the rest of the CPU time belongs to the slow step.
     */
    private SampleBuffer time(Actor actor, AtomicLong longestWait) {
        long wait = 0;
        SampleBuffer spins = new SampleBuffer();
        long cpuMark = Usage.ownCpuNanos();
        long mark = System.nanoTime();
        long began = mark;
        for (int sequence = 0; team.running(); sequence++) {
            actor.step(sequence);
            long ended = System.nanoTime();
            long took = ended - began;
            wait = Math.max(wait, took);
            if (took > SLOW_NANOS) {
                long cpu = Usage.ownCpuNanos();
                took = Math.min(took, cpu - cpuMark - (began - mark));
                cpuMark = cpu;
                mark = System.nanoTime();
                ended = mark;
            }
            spins.add(Math.max(0, took));
            began = ended;
        }
        longestWait.accumulateAndGet(wait, Math::max);
        return spins;
    }

    @Override
    public void close() {
        team.close();
    }
}
