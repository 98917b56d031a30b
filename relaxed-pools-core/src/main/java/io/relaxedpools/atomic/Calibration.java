package io.relaxedpools.atomic;

import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionProfile.Provenance;
import io.relaxedpools.atomic.internal.Contention;
import io.relaxedpools.cpu.Cpu;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Runs the paper's CAS experiment (§3.1) with no back-off and with constant pauses of several lengths, and picks the
 * shortest pause that is about as good as the best. The candidates take turns in short windows, so that a disturbance
 * spoils one sample of each and not all samples of one.
 */
final class Calibration {
    /** Zero stands for no back-off. */
    static final List<Duration> PAUSES = List.of(
            Duration.ZERO,
            Profiles.micros(1),
            Profiles.micros(2),
            Profiles.micros(5),
            Profiles.micros(10),
            Profiles.micros(20),
            Profiles.micros(40));

    private static final int MAX_THREADS = 8;
    private static final int ROUNDS = 7;
    private static final long WARM_UP = TimeUnit.MILLISECONDS.toNanos(60);
    private static final long WINDOW = TimeUnit.MILLISECONDS.toNanos(4);
    private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(60);
    private static final int WINDOWS = ROUNDS * PAUSES.size();
    private static final int BATCH = 64;
    private static final double GOOD_ENOUGH = 0.95;

    private final AtomicLong hotSpot = new AtomicLong();
    private final List<Contention> candidates = new ArrayList<>();
    private final int threads;
    private final AtomicLongArray successes;
    private final AtomicLongArray failures = new AtomicLongArray(WINDOWS);
    private final long start = System.nanoTime() + WARM_UP;

    private Calibration(int threads) {
        this.threads = threads;
        successes = new AtomicLongArray(WINDOWS * threads);
        for (Duration pause : PAUSES) {
            candidates.add(Contention.of(pause.isZero() ? ContentionPolicy.none() : ContentionPolicy.constant(pause)));
        }
    }

    static ContentionProfile run() {
        Cpu cpu = Cpu.current();
        Optional<ContentionProfile> measured = cpu.usableCpus() == 1
                ? Optional.empty()
                : choose(new Calibration(Math.min(cpu.usableCpus(), MAX_THREADS)).measure());
        ContentionProfile profile = measured.orElseGet(ContentionProfile::auto);
        String outcome = measured.isPresent()
                ? "Calibrated CAS back-off on " + cpu.model()
                : "Could not calibrate, which takes an uninterrupted run on two CPUs; CAS back-off uses the profile "
                        + profile.name();
        System.getLogger("io.relaxedpools.atomic")
                .log(
                        Level.INFO,
                        outcome + ". To fix this result, replace 'profile: calibrate' with:\n" + profile.toYaml());
        return profile;
    }

    /** Takes a score for each of {@link #PAUSES}; zero means that it was not measured under contention. */
    static Optional<ContentionProfile> choose(double[] scores) {
        if (Arrays.stream(scores).anyMatch(score -> score == 0)) {
            return Optional.empty();
        }
        double bestPause = Arrays.stream(scores).skip(1).max().orElseThrow();
        int chosen = 1;
        while (scores[chosen] < GOOD_ENOUGH * bestPause) {
            chosen++;
        }
        Kind kind = scores[0] >= GOOD_ENOUGH * bestPause ? Kind.NONE : Kind.CONSTANT;
        return Optional.of(Profiles.scaled("calibrate", Provenance.CALIBRATED, kind, PAUSES.get(chosen)));
    }

    /** Throughput times Jain's fairness index, so that a policy gains nothing by starving a thread. */
    static double score(long[] perThread) {
        double sum = 0;
        double squares = 0;
        for (long count : perThread) {
            sum += (double) count;
            squares += (double) count * (double) count;
        }
        return sum == 0 ? 0 : sum * (sum * sum / (perThread.length * squares));
    }

    private double[] measure() {
        List<Thread> racers = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            int index = i;
            Thread racer = new Thread(() -> race(index), "relaxed-calibration-" + i);
            racer.setDaemon(true);
            racer.start();
            racers.add(racer);
        }
        double[] scores = new double[PAUSES.size()];
        try {
            for (Thread racer : racers) {
                TimeUnit.NANOSECONDS.timedJoin(racer, start + WINDOWS * WINDOW + GRACE - System.nanoTime());
            }
            Arrays.setAll(scores, this::medianScore);
        } catch (InterruptedException e) {
            racers.forEach(Thread::interrupt);
            Thread.currentThread().interrupt();
        }
        return scores;
    }

    private void race(int thread) {
        while (!Thread.currentThread().isInterrupted()) {
            // Negative during the warm-up.
            int window = (int) Math.floorDiv(System.nanoTime() - start, WINDOW);
            if (window >= WINDOWS) {
                return;
            }
            Contention contention = candidates.get(Math.floorMod(window, candidates.size()));
            long end = start + (window + 1) * WINDOW;
            long won = 0;
            long tried = 0;
            while (System.nanoTime() - end < 0) {
                int streak = streak(contention);
                won += streak;
                tried += Math.min(streak + 1, BATCH);
            }
            if (window >= 0) {
                successes.set(window * threads + thread, won);
                failures.addAndGet(window, tried - won);
            }
        }
    }

    /** Counts successes up to the first failure, so that the clock is read after each pause. */
    private int streak(Contention contention) {
        for (int won = 0; won < BATCH; won++) {
            long seen = hotSpot.get();
            if (!contention.afterCas(hotSpot.compareAndSet(seen, seen + 1))) {
                return won;
            }
        }
        return BATCH;
    }

    private double medianScore(int candidate) {
        List<Double> samples = new ArrayList<>();
        for (int window = candidate; window < WINDOWS; window += PAUSES.size()) {
            // Threads that merely take turns on one CPU fail once a switch at most, and say nothing about contention.
            if (failures.get(window) > 4L * threads) {
                long[] perThread = new long[threads];
                for (int thread = 0; thread < threads; thread++) {
                    perThread[thread] = successes.get(window * threads + thread);
                }
                samples.add(score(perThread));
            }
        }
        samples.sort(null);
        return samples.isEmpty() ? 0 : samples.get(samples.size() / 2);
    }
}
