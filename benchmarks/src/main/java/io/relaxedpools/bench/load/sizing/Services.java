package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.harness.Work;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.openjdk.jmh.infra.Blackhole;

/** Simulated services. Their callers wait, and use next to no CPU. */
public final class Services {
    public static final int KNEE = 32;
    private static final long MILLI = TimeUnit.MILLISECONDS.toNanos(1);
    static final long CALL = 10 * MILLI;

    private Services() {}

    public static Service sleeping(long millis) {
        return () -> pause(millis * MILLI);
    }

    /** Takes a millisecond of CPU. */
    public static Service computing() {
        long tokens = Work.ofRunner().tokens(1000);
        return () -> Blackhole.consumeCPU(tokens);
    }

    public static Service slowing(int knee) {
        AtomicInteger callers = new AtomicInteger();
        return () -> {
            try {
                pause(slowedNanos(callers.incrementAndGet(), knee));
            } finally {
                callers.decrementAndGet();
            }
        };
    }

    /** Grows with the square of the callers beyond the knee, so that twice as many get half the rate. */
    static long slowedNanos(int callers, int knee) {
        double load = Math.max(1, (double) callers / knee);
        return Math.round(CALL * load * load);
    }

    /** A refusal takes a millisecond, as a round trip would. */
    public static Service failing() {
        Semaphore places = new Semaphore(KNEE);
        return () -> {
            if (!places.tryAcquire()) {
                pause(MILLI);
                throw new Service.Refusal();
            }
            try {
                pause(CALL);
            } finally {
                places.release();
            }
        };
    }

    /** Admits 1,600 calls a second, in turn. Each then takes 10 ms, but 100 ms in phase 1. */
    public static Service changingLatency() {
        long gap = TimeUnit.SECONDS.toNanos(1) / 1600;
        return new Service() {
            private final long origin = System.nanoTime();
            private final AtomicLong lastTurn = new AtomicLong();
            private volatile long latency = CALL;

            @Override
            public void call() throws InterruptedException {
                long now = System.nanoTime() - origin;
                pause(lastTurn.updateAndGet(last -> Math.max(now, last + gap)) - now + latency);
            }

            @Override
            public void enter(int phase) {
                latency = phase == 1 ? 10 * CALL : CALL;
            }
        };
    }

    /** Calls take 1 ms, but some a second: one in 50 for a period, then one in 5, and so on. */
    public static Service shiftingMix(long periodNanos) {
        long origin = System.nanoTime();
        AtomicLong calls = new AtomicLong();
        return () -> {
            int oneIn = (System.nanoTime() - origin) / periodNanos % 2 == 0 ? 50 : 5;
            pause(calls.incrementAndGet() % oneIn == 0 ? 1000 * MILLI : MILLI);
        };
    }

    /** Unlike {@code Thread.sleep} on Java 17, does not round to milliseconds. */
    public static void pause(long nanos) throws InterruptedException {
        long end = System.nanoTime() + nanos;
        for (long left = nanos; left > 0; left = end - System.nanoTime()) {
            LockSupport.parkNanos(left);
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
        }
    }
}
