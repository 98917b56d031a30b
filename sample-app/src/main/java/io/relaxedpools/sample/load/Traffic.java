package io.relaxedpools.sample.load;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/**
 * Threads that submit to one executor as fast as the load's window lets them. The tasks count and time themselves, so
 * every executor is measured in the same way, and none is taken at its word.
 */
final class Traffic {
    private static final long FULL_WINDOW_PAUSE_NANOS = 500_000;
    private static final long URGENT_GAP_NANOS = 40_000_000;
    private static final int DRAIN_TIMEOUT_SECONDS = 60;

    private final Executor executor;
    private final boolean flood;
    private final int window;
    private final int burst;
    private final Runnable task;
    private final AtomicLong submitted = new AtomicLong();
    private final LongAdder completed = new LongAdder();
    private final Recorder waits = new Recorder(2);
    private final List<Thread> submitters = new ArrayList<>();
    private volatile boolean stopped;
    private volatile @Nullable Throwable failure;

    Traffic(Executor executor, Load load, Work work) {
        this.executor = executor;
        this.flood = load.flood();
        this.window = load.window();
        this.burst = load.burst();
        SimulatedService service = load.service() == null ? null : new SimulatedService(load.service());
        this.task = () -> {
            work.perform();
            if (service != null) {
                service.call();
            }
            completed.increment();
        };
    }

    void addSubmitter() {
        start(this::submitUntilStopped);
    }

    /** Adds a thread that makes calls now and then, however full the window is. */
    void addUrgentSubmitter(Executor urgent) {
        start(() -> {
            while (!stopped) {
                submitted.incrementAndGet();
                urgent.execute(timedTask());
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(2 * URGENT_GAP_NANOS));
            }
        });
    }

    private void start(Runnable body) {
        Thread thread = new Thread(body, "load-submitter-" + submitters.size());
        thread.setUncaughtExceptionHandler((t, e) -> failure = e);
        submitters.add(thread);
        thread.start();
    }

    private void submitUntilStopped() {
        while (!stopped) {
            long before = submitted.get();
            if (before + burst - completed.sum() > window) {
                LockSupport.parkNanos(FULL_WINDOW_PAUSE_NANOS);
            } else if (submitted.compareAndSet(before, before + burst)) {
                submitBurst();
            }
        }
    }

    // Reading the clock costs more than an empty task, so one task of each burst is timed.
    private void submitBurst() {
        int timed = flood ? -1 : ThreadLocalRandom.current().nextInt(burst);
        for (int i = 0; i < burst; i++) {
            executor.execute(i == timed ? timedTask() : task);
        }
    }

    private Runnable timedTask() {
        long submittedAt = System.nanoTime();
        return () -> {
            waits.recordValue(Math.max(0, System.nanoTime() - submittedAt));
            task.run();
        };
    }

    long submitted() {
        return submitted.get();
    }

    long completed() {
        return completed.sum();
    }

    /** Returns the waiting times, in nanoseconds, of the timed tasks that started since the last call. */
    Histogram takeWaits() {
        return waits.getIntervalHistogram();
    }

    /** Stops submitting and waits until every task has run. */
    void finish() throws InterruptedException {
        stopped = true;
        for (Thread submitter : submitters) {
            submitter.join();
        }
        if (failure != null) {
            throw new IllegalStateException("a submitter failed: " + failure, failure);
        }
        long start = System.nanoTime();
        while (completed() < submitted()) {
            if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(DRAIN_TIMEOUT_SECONDS)) {
                throw new IllegalStateException((submitted() - completed()) + " tasks did not run");
            }
            Thread.sleep(1);
        }
    }
}
