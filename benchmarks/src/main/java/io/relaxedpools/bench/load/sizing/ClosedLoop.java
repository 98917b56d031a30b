package io.relaxedpools.bench.load.sizing;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A fixed number of calls, waiting or under way. One thread replaces those that have ended, every 2 ms. */
final class ClosedLoop implements Backlog {
    static final int OUTSTANDING = 2048;
    private static final long REFILL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private final Service service;
    private final LongAdder successes = new LongAdder();
    private final LongAdder failures = new LongAdder();
    private final CountDownLatch ended = new CountDownLatch(1);
    private volatile boolean stopping;
    private volatile @Nullable Throwable fault;

    ClosedLoop(Service service) {
        this.service = service;
    }

    /** A future takes the failure, which {@code execute} would print, and pay for with a thread in the JDK's pool. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // the task counts its own outcome
    public void start(ExecutorService executor) {
        feedWith(executor::submit);
    }

    void feedWith(Executor executor) {
        new Thread(() -> feed(executor), "feeder").start();
    }

    private void feed(Executor executor) {
        Runnable task = this::call;
        try {
            for (long submitted = 0; !stopping; LockSupport.parkNanos(REFILL_NANOS)) {
                for (long due = successes() + failures() + OUTSTANDING; submitted < due; submitted++) {
                    executor.execute(task);
                }
            }
        } catch (RuntimeException | Error e) {
            fault = e;
        } finally {
            ended.countDown();
        }
    }

    private void call() {
        try {
            service.call();
            successes.increment();
        } catch (Service.Refusal e) {
            failures.increment();
            throw e;
        } catch (Exception | Error e) {
            fault = e;
        }
    }

    @Override
    public long successes() {
        return successes.sum();
    }

    @Override
    public long failures() {
        return failures.sum();
    }

    @Override
    public void stop() throws InterruptedException {
        stopping = true;
        ended.await();
        Throwable seen = fault;
        if (seen != null) {
            throw new IllegalStateException("a call went wrong: " + seen, seen);
        }
    }
}
