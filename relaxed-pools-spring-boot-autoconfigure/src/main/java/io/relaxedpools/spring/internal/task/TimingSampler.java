package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides which tasks are timed: all of them up to {@link #BUDGET} in a window, and beyond that a random one in {@code
 * mask + 1}. A task that is not timed costs its submitter one read and a random number; only timed ones read the clock
 * and write to shared memory.
 *
 * <p>Submitters thin the sample out as the rate rises. They cannot see it fall without reading the clock, so the
 * executor's timer does that: it looks once a window, until every task is timed again. Races on the mask and the estimate
 * only change how many tasks are timed for the rest of a window.
 */
public final class TimingSampler {
    static final long UNTIMED = Long.MIN_VALUE;
    public static final int BUDGET = 1024;

    /** A method's budget while its executor is busy, or a hundred methods would time a million calls a second. */
    private static final int SHARED_BUDGET = 32;

    private static final long WINDOW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int THINNEST = (1 << 20) - 1;

    private final Engine engine;
    /** The executor's, if this is a method's. */
    private final @Nullable TimingSampler whole;

    private final List<Recorder> recorders = new CopyOnWriteArrayList<>();
    /** The estimated number of tasks in this window. */
    private final AtomicLong seen = new AtomicLong();

    private final AtomicBoolean watched = new AtomicBoolean();
    private volatile boolean on;
    private volatile int mask;
    private volatile long windowStart = System.nanoTime();

    private record Recorder(LongConsumer waits, LongConsumer runs) {}

    TimingSampler(Engine engine, @Nullable TimingSampler whole) {
        this.whole = whole;
        this.engine = engine;
    }

    /** Adds receivers of nanoseconds. Nothing is timed until there are some. */
    public void recordTo(LongConsumer waits, LongConsumer runs) {
        recorders.add(new Recorder(waits, runs));
        on = true;
    }

    /** Returns the time if the task that is being submitted is to be timed, or else {@link #UNTIMED}. */
    long stamp() {
        int thinning = mask;
        return on && (ThreadLocalRandom.current().nextInt() & thinning) == 0 ? sample(thinning) : UNTIMED;
    }

    private long sample(int thinning) {
        long now = System.nanoTime();
        long weight = thinning + 1L;
        if (thinning == 0 && now - windowStart > WINDOW_NANOS) {
            windowStart = now;
            seen.set(0);
        }
        if (seen.addAndGet(weight) > budget() * weight) {
            mask = Math.min(THINNEST, 4 * thinning + 3);
            ensureWatcher();
        }
        return now;
    }

    private int budget() {
        return whole != null && whole.mask != 0 ? SHARED_BUDGET : BUDGET;
    }

    private void ensureWatcher() {
        if (watched.compareAndSet(false, true)) {
            try {
                engine.schedule(Duration.ofNanos(WINDOW_NANOS), this::watch);
            } catch (RuntimeException | OutOfMemoryError e) {
                // No thread to be had, which must not cost the task. Time everything, and try again a budget later.
                watched.set(false);
                seen.set(0);
                mask = 0;
            }
        }
    }

    private void watch() {
        long tasks = seen.getAndSet(0);
        // Aims at a quarter to a half of the budget, so that a steady rate does not cross it.
        int budget = budget();
        mask = tasks <= budget ? 0 : (int) Math.min(THINNEST, 4 * Long.highestOneBit(tasks / budget) - 1);
        // Cleared before the look at the mask, as a submitter that found it set had raised the mask before.
        watched.set(false);
        if (mask != 0) {
            ensureWatcher();
        }
    }

    /** Takes a {@link #stamp()}, and returns what {@link #recordRun} takes. */
    long recordWait(long submitted) {
        if (submitted == UNTIMED) {
            return UNTIMED;
        }
        long nanos = System.nanoTime() - submitted;
        recorders.forEach(recorder -> recorder.waits.accept(nanos));
        return System.nanoTime();
    }

    void recordRun(long started) {
        if (started != UNTIMED) {
            long nanos = System.nanoTime() - started;
            recorders.forEach(recorder -> recorder.runs.accept(nanos));
        }
    }
}
