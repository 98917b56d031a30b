package io.relaxedpools.bench.load.harness;

import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * How the forks of a workload run.
 *
 * @param timing gives JMH's rounds for the length of an ordinary one; null for one round in a JVM that has done nothing else
 * @param otherSeconds about how long a contender's fork takes besides such rounds
 * @param variesByFork whether forks differ so much that three cannot tell the contenders apart
 */
public record Schedule(
        @Nullable IntFunction<Timing> timing, ToDoubleBiFunction<Pace, String> otherSeconds, boolean variesByFork) {
    /** Starting and ending a JVM, and the compiler's catching up; as seen on two cores. */
    private static final double FORK_SECONDS = 0.8;

    public static Schedule warm(IntFunction<Timing> timing) {
        return new Schedule(timing, (pace, contender) -> FORK_SECONDS, false);
    }

    /** For a workload that measures a new JVM. */
    public static Schedule cold(double seconds) {
        return new Schedule(null, (pace, contender) -> seconds, true);
    }

    /** For a workload that keeps its own times. */
    public static Schedule paced(ToDoubleBiFunction<Pace, String> seconds) {
        return new Schedule(null, seconds, false);
    }

    public static Schedule ordinary() {
        return warm(ms -> new Timing(4, Timing.half(ms), 3, ms));
    }

    /** For counts, and small loops that compile at once. */
    public static Schedule brief() {
        return warm(ms -> new Timing(2, Timing.half(ms), 3, Timing.half(ms)));
    }

    /** The compiler needs longer when the load leaves it little CPU. */
    public static Schedule flatOut() {
        return warm(ms -> new Timing(6, ms, 3, ms));
    }

    /** The compiler competes with the tasks for the CPUs, and each round begins with every worker parked. */
    public static Schedule computing() {
        return warm(ms -> new Timing(10, ms, 2, 3 * ms));
    }

    /** Long rounds, since a thread that loses its CPU is away for milliseconds. */
    public static Schedule busy() {
        return warm(ms -> new Timing(6, ms, 3, 3 * ms));
    }

    /** Spring's proxy is much more code to compile. */
    public static Schedule spring() {
        return warm(ms -> new Timing(8, ms, 3, 2 * ms)).plusSeconds(4);
    }

    /** One round of so many ordinary ones, so that a percentile rests on all of the fork's tasks. */
    public static Schedule latency(int length) {
        return new Schedule(
                ms -> new Timing(2, Timing.half(ms), 1, length * ms), (pace, contender) -> FORK_SECONDS + 2, true);
    }

    /** For rounds that take as long as their work needs. */
    public static Schedule untimed(int warmUps, int rounds) {
        return warm(ms -> new Timing(warmUps, 1, rounds, 1));
    }

    public Schedule plusSeconds(double more) {
        return new Schedule(
                timing, (pace, contender) -> otherSeconds.applyAsDouble(pace, contender) + more, variesByFork);
    }

    public Plan of(Plan.Opener opener) {
        return new Plan(this, opener);
    }

    /** Returns about how long a fork takes. */
    public double seconds(Pace pace, String contender, int millis) {
        return otherSeconds.applyAsDouble(pace, contender)
                + (timing == null ? 0 : timing.apply(millis).seconds());
    }
}
