package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.core.task.SimpleAsyncTaskExecutor;

/** Bursts of 10,000 tasks on virtual threads. A round is whole bursts, each of which ends with its last task. */
public final class BurstLoad implements Load {
    private static final int TASKS = 10_000;

    private final Executor executor;
    private final long sleepMillis;

    /** @param sleepMillis 0 for tasks that do nothing */
    public BurstLoad(String contender, long sleepMillis) {
        this.sleepMillis = sleepMillis;
        if (contender.equals(Contenders.BOOT_VIRTUAL)) {
            SimpleAsyncTaskExecutor boot = new SimpleAsyncTaskExecutor("task-");
            boot.setVirtualThreads(true);
            executor = boot;
        } else if (contender.equals(Contenders.SALSA_VIRTUAL)) {
            executor = RelaxedExecutor.builder(Specs.parse("salsa"))
                    .virtualThreads()
                    .build();
        } else {
            throw new IllegalArgumentException("unknown contender '" + contender + "'; allowed: "
                    + Contenders.SALSA_VIRTUAL + ", " + Contenders.BOOT_VIRTUAL);
        }
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        long start = System.nanoTime();
        long done = 0;
        do {
            CountDownLatch unfinished = new CountDownLatch(TASKS);
            ExecutorLoad.submit(executor, () -> run(unfinished), TASKS);
            if (!unfinished.await(Team.PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
                throw new IllegalStateException(unfinished.getCount() + " tasks of a burst did not finish");
            }
            done += TASKS;
        } while (System.nanoTime() - start < nanos);
        return new Counters().finish(done, System.nanoTime() - start);
    }

    private void run(CountDownLatch unfinished) {
        try {
            if (sleepMillis > 0) {
                Thread.sleep(sleepMillis);
            }
            unfinished.countDown();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() throws InterruptedException {
        if (executor instanceof ExecutorService service) {
            Contenders.close(service);
        }
    }
}
