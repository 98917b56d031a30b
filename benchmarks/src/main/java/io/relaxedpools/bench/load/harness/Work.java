package io.relaxedpools.bench.load.harness;

import org.openjdk.jmh.infra.Blackhole;

/** Turns time into an amount of computing. A task that watched the clock would get credit for being descheduled. */
public record Work(double tokensPerMicro) {
    /** The system property that gives a cold fork the speed which the runner measured. */
    public static final String SPEED = "bench.tokensPerMicro";

    private static final int SAMPLE_TOKENS = 100_000;
    private static final int SAMPLES = 500;

    /** Times this machine by the fastest of many samples. */
    public static Work calibrate() {
        long fastest = Long.MAX_VALUE;
        for (int i = 0; i < SAMPLES; i++) {
            long start = System.nanoTime();
            Blackhole.consumeCPU(SAMPLE_TOKENS);
            fastest = Math.min(fastest, System.nanoTime() - start);
        }
        return new Work(SAMPLE_TOKENS * 1e3 / fastest);
    }

    /** Calibrates afresh in a fork that was started by hand. */
    public static Work ofRunner() {
        String speed = System.getProperty(SPEED);
        return speed == null ? calibrate() : new Work(Double.parseDouble(speed));
    }

    /** Returns the argument for which {@link Blackhole#consumeCPU} takes this long. */
    public long tokens(double micros) {
        return Math.round(micros * tokensPerMicro);
    }
}
