package io.relaxedpools.internal.task;

import io.relaxedpools.internal.wait.Parking;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The timeouts of one method, and the choice of the calls that are worth starting.
 *
 * <p>Under overload the oldest call is always about to time out. Started, it would use a worker and fail, and so would all
 * after it. So a call that has waited is judged by the method's recent run times, and <em>gives way</em> if
 *
 * <ul>
 *   <li>others wait, and the method's newest call has a clearly better chance; or
 *   <li>it has next to no chance, and calls have just been lost to waiting, so that a better one is about to come.
 * </ul>
 *
 * <p>A call that has not waited never gives way. That keeps the run times fresh, too. Races on them only blur an estimate.
 */
final class TimeLimits {
    private static final int SAMPLES = 32;
    /** A wait counts from this part of the timeout. */
    private static final int NOTICEABLE = 50;
    /** While calls do not wait, one in this many is sampled. */
    private static final int THINNING = 16;

    /** All three in nanoseconds, or {@link Parking#FOREVER}. */
    final long timeout;

    final long runTimeout;
    final long maxWait;

    final String subject;
    final String timedOut;
    final String ranTooLong;
    final String gaveWay;
    final String waitedTooLong;

    private final AtomicLongArray runs = new AtomicLongArray(SAMPLES);
    private final AtomicInteger written = new AtomicInteger();
    private volatile long newestCall = System.nanoTime();
    private volatile boolean everLost;
    private volatile long lastLoss;

    TimeLimits(
            @Nullable Duration timeout,
            @Nullable Duration runTimeout,
            @Nullable Duration maxWait,
            String caller,
            String subject) {
        this.timeout = nanos(timeout);
        this.runTimeout = nanos(runTimeout);
        this.maxWait = nanos(maxWait);
        this.waitedTooLong = caller + " reached its group's max-wait of " + spell(this.maxWait);
        this.subject = subject;
        this.timedOut = caller + " timed out after " + spell(this.timeout);
        this.ranTooLong = caller + " timed out after running for " + spell(this.runTimeout);
        this.gaveWay = caller + " had too little left of its timeout of " + spell(this.timeout)
                + ", and gave way to later calls";
    }

    private static long nanos(@Nullable Duration limit) {
        return limit == null ? Parking.FOREVER : TimeUnit.NANOSECONDS.convert(limit);
    }

    private static String spell(long nanos) {
        return Duration.ofNanos(nanos).toString().substring("PT".length()).toLowerCase(Locale.ROOT);
    }

    private boolean isNoticeable(long waited) {
        return waited > timeout / NOTICEABLE;
    }

    void noteCall(long now) {
        // Seldom written, as all submitters share it.
        if (isNoticeable(4 * (now - newestCall))) {
            newestCall = now;
        }
    }

    void noteLoss(long waited) {
        if (isNoticeable(waited)) {
            lastLoss = System.nanoTime();
            everLost = true;
        }
    }

    void noteRun(long waited, long begun, boolean inTime) {
        boolean wanted = !inTime || isNoticeable(waited) || written.get() < SAMPLES;
        if (wanted || ThreadLocalRandom.current().nextInt(THINNING) == 0) {
            addRun(System.nanoTime() - begun, inTime);
        }
    }

    /** Of a run that was cut short, all that is known is that it needed more. */
    void addRun(long nanos, boolean inTime) {
        int count = written.getAndUpdate(before -> before + 1 < 2 * SAMPLES ? before + 1 : SAMPLES);
        long last = runs.get((count + SAMPLES - 1) % SAMPLES);
        runs.set(count % SAMPLES, inTime ? nanos : Math.max(last, Math.min(2 * nanos, timeout)));
    }

    /** Returns whether a call that is about to start should not. */
    boolean givesWay(long submitted, long now, BooleanSupplier othersWait) {
        long waited = now - submitted;
        if (waited >= timeout || !isNoticeable(waited)) {
            return waited >= timeout;
        }
        int known = Math.min(SAMPLES, written.get());
        long left = timeout - waited;
        int gain = longerThan(withMargin(left)) - longerThan(withMargin(timeout - (now - newestCall)));
        if (10 * gain > known && othersWait.getAsBoolean()) {
            return true;
        }
        boolean overloaded = everLost && (now - lastLoss) / 2 < timeout;
        return overloaded && known > 0 && 10 * longerThan(left) >= 9 * known;
    }

    private static long withMargin(long nanos) {
        return Math.max(0, nanos - nanos / 10);
    }

    private int longerThan(long nanos) {
        int count = 0;
        for (int i = 0; i < SAMPLES; i++) {
            count += runs.get(i) > nanos ? 1 : 0;
        }
        return count;
    }
}
