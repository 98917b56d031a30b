package io.relaxedpools.bench.run;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;

/** Measures how long a cache line takes from one CPU of this host to another, as two threads take turns at a counter. */
final class TransferTime {
    /** On cache lines of its own. */
    private static final int COUNTER = 16;

    private static final int TURNS = 2_000;
    private static final int SAMPLES = 501;

    private TransferTime() {}

    /** Returns the median in nanoseconds; 0 with one CPU, where no line moves. */
    static double measure() {
        if (Runtime.getRuntime().availableProcessors() < 2) {
            return 0;
        }
        AtomicLongArray line = new AtomicLongArray(2 * COUNTER);
        Thread other = new Thread(() -> {
            for (long sample = 0; sample < SAMPLES; sample++) {
                play(line, sample * TURNS + 1);
            }
        });
        other.setDaemon(true);
        other.start();
        long[] nanos = new long[SAMPLES];
        for (int sample = 0; sample < SAMPLES; sample++) {
            long start = System.nanoTime();
            play(line, (long) sample * TURNS);
            nanos[sample] = System.nanoTime() - start;
        }
        Arrays.sort(nanos);
        return (double) nanos[SAMPLES / 2] / TURNS;
    }

    private static void play(AtomicLongArray line, long first) {
        for (long turn = first; turn < first + TURNS; turn += 2) {
            while (!line.compareAndSet(COUNTER, turn, turn + 1)) {
                // A read would fetch the line once to look, and again to write.
            }
        }
    }
}
