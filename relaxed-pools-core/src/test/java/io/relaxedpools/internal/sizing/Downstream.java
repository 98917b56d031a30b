package io.relaxedpools.internal.sizing;

import java.util.Collections;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;

/** What simulated tasks wait for. Times are in seconds. */
interface Downstream {
    record Call(double seconds, boolean succeeds, boolean computes) {
        static Call waiting(double seconds) {
            return new Call(seconds, true, false);
        }
    }

    /** Starts a call, given how many that will succeed are under way with it. */
    Call begin(double now, int callers);

    /** Returns factors with a mean of 1, spread evenly by up to a random half either way. */
    static DoubleSupplier spread(SplittableRandom random) {
        double width = random.nextBoolean() ? 0.02 : random.nextDouble(1);
        return () -> 1 + width * (random.nextDouble() - 0.5);
    }

    static Downstream unlimited(double latency, DoubleSupplier spread) {
        return (now, callers) -> Call.waiting(latency * spread.getAsDouble());
    }

    /** The CPUs are shared evenly with some other threads. */
    static Downstream cpus(int cpus, int busyThreads, double work, DoubleSupplier spread) {
        return (now, callers) -> new Call(
                work * spread.getAsDouble() * Math.max(1, (double) (callers + busyThreads) / cpus), true, true);
    }

    static Downstream connections(int count, double latency, DoubleSupplier spread) {
        PriorityQueue<Double> freeAt = new PriorityQueue<>(Collections.nCopies(count, 0.0));
        return (now, callers) -> {
            double end = Math.max(now, freeAt.remove()) + latency * spread.getAsDouble();
            freeAt.add(end);
            return Call.waiting(end - now);
        };
    }

    static Downstream slowingDown(int knee, double power, double latency, DoubleSupplier spread) {
        return (now, callers) ->
                Call.waiting(latency * spread.getAsDouble() * Math.pow(Math.max(1, (double) callers / knee), power));
    }

    static Downstream failingFast(int knee, double latency, DoubleSupplier spread) {
        return (now, callers) ->
                callers > knee ? new Call(latency / 50, false, false) : Call.waiting(latency * spread.getAsDouble());
    }

    /** Admits so many calls a second, and answers each after the latency of that moment. */
    static Downstream rateLimited(double rate, DoubleUnaryOperator latencyAt, DoubleSupplier spread) {
        double[] nextTurn = {0};
        return (now, callers) -> {
            nextTurn[0] = Math.max(now, nextTurn[0] + 1 / rate);
            return Call.waiting(nextTurn[0] - now + latencyAt.applyAsDouble(now) * spread.getAsDouble());
        };
    }

    static Downstream mix(double quick, double slow, DoubleUnaryOperator slowShareAt, SplittableRandom random) {
        return (now, callers) -> Call.waiting(random.nextDouble() < slowShareAt.applyAsDouble(now) ? slow : quick);
    }
}
