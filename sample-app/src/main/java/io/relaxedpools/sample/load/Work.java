package io.relaxedpools.sample.load;

/** A fixed amount of arithmetic. Spinning on the clock instead would count time without a CPU as work done. */
final class Work {
    private static final int CALIBRATION_STEPS = 100_000;
    private static final int CALIBRATION_ROUNDS = 200;

    private final long steps;

    private Work(long steps) {
        this.steps = steps;
    }

    /** Returns work that takes about this long on an undisturbed CPU. */
    static Work lasting(int micros) {
        Work probe = new Work(CALIBRATION_STEPS);
        long fastest = Long.MAX_VALUE;
        for (int round = 0; round < CALIBRATION_ROUNDS; round++) {
            long start = System.nanoTime();
            probe.perform();
            fastest = Math.min(fastest, System.nanoTime() - start);
        }
        return new Work(micros * 1000L * CALIBRATION_STEPS / Math.max(1, fastest));
    }

    void perform() {
        long state = 1;
        for (long step = 0; step < steps; step++) {
            state ^= state << 13;
            state ^= state >>> 7;
            state ^= state << 17;
        }
        // Xorshift never reaches zero, but the compiler cannot know that, and so has to keep the loop.
        if (state == 0) {
            throw new AssertionError();
        }
    }
}
