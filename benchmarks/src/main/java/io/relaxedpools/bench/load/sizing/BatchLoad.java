package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One batch of tasks, none of which ends soon unless the pool grows. A deadline ends the wait for one that is stuck. */
final class BatchLoad implements Load {
    static final int TASKS = 64;
    private static final long EARLY_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final SizedExecutor contender;
    private final Consumer<CountDownLatch> submitAll;
    private final long deadlineNanos;

    /** @param submitAll starts tasks that each count the latch down as they finish */
    private BatchLoad(SizedExecutor contender, long deadlineNanos, Consumer<CountDownLatch> submitAll) {
        this.contender = contender;
        this.deadlineNanos = deadlineNanos;
        this.submitAll = submitAll;
    }

    static Load sleepers(SizedExecutor contender, long sleepNanos, long deadlineNanos) {
        return new BatchLoad(contender, deadlineNanos, unfinished -> {
            for (int i = 0; i < TASKS; i++) {
                submit(contender, () -> Services.pause(sleepNanos), unfinished::countDown);
            }
        });
    }

    /** Each task waits for its child. They form one chain, so no order of running them needs fewer workers. */
    static Load parents(SizedExecutor contender, long deadlineNanos) {
        return new BatchLoad(contender, deadlineNanos, unfinished -> descend(contender, TASKS, unfinished));
    }

    /** Returns a latch that opens when the first of a chain of this many tasks has finished. */
    private static CountDownLatch descend(SizedExecutor contender, int tasks, CountDownLatch unfinished) {
        CountDownLatch done = new CountDownLatch(1);
        Service body = tasks == 1
                ? () -> {}
                : () -> descend(contender, tasks - 1, unfinished).await();
        submit(contender, body, () -> {
            unfinished.countDown();
            done.countDown();
        });
        return done;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a task that throws counts as unfinished
    private static void submit(SizedExecutor contender, Service body, Runnable onFinish) {
        contender.executor().submit(() -> {
            body.call();
            onFinish.run();
            return true;
        });
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        CountDownLatch unfinished = new CountDownLatch(TASKS);
        long start = System.nanoTime();
        submitAll.accept(unfinished);
        int most = 0;
        boolean done;
        long elapsed;
        do {
            done = unfinished.await(10, TimeUnit.MILLISECONDS);
            elapsed = System.nanoTime() - start;
            if (elapsed <= EARLY_NANOS) {
                most = Math.max(most, contender.workers().getAsInt());
            }
        } while (!done && elapsed < deadlineNanos);

        Map<Metric, Double> readings = new EnumMap<>(Metric.class);
        readings.put(Metric.FINISHED, 100.0 * (TASKS - unfinished.getCount()) / TASKS);
        if (done) {
            readings.put(Metric.FINISH_TIME, elapsed / 1e9);
        }
        if (most > 0) {
            readings.put(Metric.WORKERS_EARLY, (double) most);
        }
        return readings;
    }

    @Override
    public void close() throws InterruptedException {
        contender.stop();
    }
}
