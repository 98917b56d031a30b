package io.relaxedpools.internal.sizing;

import java.util.SplittableRandom;

/**
 * A service, a load and an event. Times are in seconds.
 *
 * @param seconds how long calls come and successes are counted
 */
public record Scenario(long seed, double seconds, Service service, Load load, Event event) {
    /** What a service does with more callers than its scale. */
    public enum Limit {
        NONE,
        /** They wait their turn, as for a connection. */
        QUEUE,
        /** All get slower, and the rate falls. */
        KNEE,
        REFUSES,
        /** More and more of them fail. */
        FALTERS,
        /** They wait for a token, of which there are as many a second as that many callers use. */
        TOKENS_AWAITED,
        TOKENS_REFUSED
    }

    /**
     * What the calls wait for.
     *
     * @param spread the width of the latencies as a share of their mean, or 2 for exponential ones
     * @param flaky the share that fails whatever the load
     * @param failureSeconds how long a failure takes
     */
    public record Service(
            double latency, double spread, Limit limit, int scale, double power, double flaky, double failureSeconds) {}

    /**
     * How the calls come.
     *
     * @param rate calls a second, on average
     * @param burst how many come at once
     * @param keys 0 for none
     * @param timeout 0 for none
     * @param held how many calls come first and never end
     * @param heldCompute whether those compute
     * @param computing the share of the other calls that compute, on two CPUs, instead of calling the service
     */
    public record Load(
            double rate,
            int burst,
            int capacity,
            int keys,
            double timeout,
            int held,
            boolean heldCompute,
            double computing) {
        public static Load of(double rate, int burst) {
            return new Load(rate, burst, Integer.MAX_VALUE, 0, 0, 0, false, 0);
        }

        public Load withTimeout(double value) {
            return new Load(rate, burst, capacity, keys, value, held, heldCompute, computing);
        }

        public Load withKeys(int value) {
            return new Load(rate, burst, capacity, value, timeout, held, heldCompute, computing);
        }
    }

    public enum Kind {
        NONE,
        /** Calls end only after it. */
        HANG,
        /** All calls fail. */
        OUTAGE,
        /** The latency is multiplied by the factor, for good. */
        LATENCY_SHIFT,
        /** So is the scale. */
        SCALE_SHIFT
    }

    public record Event(Kind kind, double from, double until, double factor) {
        public static final Event NONE = new Event(Kind.NONE, 0, 0, 1);
    }

    /** Keeps a thousand scenarios within a minute, so the quickest services are small ones. */
    private static final double MOST_CALLS = 40_000;

    static Scenario draw(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double latency = logUniform(random, 0.001, 5);
        double seconds = Math.max(10, 200 * latency);
        int scale = (int) logUniform(random, 4, Math.max(12, Math.min(128, MOST_CALLS * latency / seconds)));
        Service service = new Service(
                latency,
                pick(random, 0.02, 0.3, 1.0, 2.0),
                pick(random, Limit.values()),
                scale,
                random.nextDouble(1.2, 2.5),
                random.nextInt(4) == 0 ? logUniform(random, 0.01, 0.4) : 0,
                random.nextBoolean() ? Math.max(0.0005, latency / 50) : latency * random.nextDouble(1, 3));
        return new Scenario(seed, seconds, service, drawLoad(random, service, seconds), drawEvent(random, seconds));
    }

    private static Load drawLoad(SplittableRandom random, Service service, double seconds) {
        double rate = service.scale / service.latency * logUniform(random, 0.3, 3);
        boolean bursts = random.nextInt(3) == 0;
        return new Load(
                rate,
                bursts ? Math.max(2, (int) (rate * seconds / logUniform(random, 8, 50))) : 1,
                random.nextInt(4) == 0 ? (int) logUniform(random, 10, 2_000) : Integer.MAX_VALUE,
                random.nextInt(5) == 0 ? (int) logUniform(random, 5, 500) : 0,
                random.nextInt(3) == 0 ? service.latency * logUniform(random, 2.5, 30) : 0,
                random.nextInt(6) == 0 ? random.nextInt(1, 8) : 0,
                random.nextBoolean(),
                random.nextInt(6) == 0 ? logUniform(random, 0.05, 1) : 0);
    }

    private static Event drawEvent(SplittableRandom random, double seconds) {
        double from = seconds * random.nextDouble(0.15, 0.6);
        return new Event(
                pick(random, Kind.values()),
                from,
                from + seconds * random.nextDouble(0.03, 0.25),
                logUniform(random, 0.2, 5));
    }

    private static double logUniform(SplittableRandom random, double from, double to) {
        return Math.exp(random.nextDouble(Math.log(from), Math.log(to)));
    }

    @SafeVarargs
    private static <T> T pick(SplittableRandom random, T... values) {
        return values[random.nextInt(values.length)];
    }

    /** Returns the time from one burst, or one call, to the next. */
    public double gap(SplittableRandom random) {
        return load.burst / load.rate * (load.burst == 1 ? random.nextExponential() : 1);
    }

    @Override
    public String toString() {
        return ("seed " + seed + ": " + service + " " + load + " " + event).replaceAll("(\\.0*\\d{3})\\d+", "$1");
    }
}
