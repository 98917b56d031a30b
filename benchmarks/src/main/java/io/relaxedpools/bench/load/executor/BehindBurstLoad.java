package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/** How long a task waits behind a burst of tasks of 1 ms, while other submitters keep the workers busy. */
public final class BehindBurstLoad implements Load {
    private static final int BURST = 400;
    private static final long TASK_NANOS = 1_000_000;

    private final ExecutorService executor;
    private final Team team;
    private final int workers;
    private volatile long waited;

    public BehindBurstLoad(String name, Shape shape) {
        executor = Contenders.executor(name, shape.takers());
        team = new Team(shape.givers() + 1);
        workers = shape.takers();
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        waited = 0;
        team.run(0, member -> {
            if (member == 0) {
                ExecutorLoad.submit(executor, () -> LockSupport.parkNanos(TASK_NANOS), BURST);
                long start = System.nanoTime();
                waited = CompletableFuture.supplyAsync(System::nanoTime, executor)
                                .join()
                        - start;
            } else {
                keepBusy();
            }
        });
        return Map.of(Metric.BEHIND_BURST, waited / 1e6);
    }

    private void keepBusy() throws InterruptedException {
        Semaphore outstanding = new Semaphore(workers);
        while (waited == 0) {
            outstanding.acquire();
            executor.execute(() -> {
                LockSupport.parkNanos(TASK_NANOS);
                outstanding.release();
            });
        }
        outstanding.acquire(workers);
    }

    @Override
    public void close() throws InterruptedException {
        team.close();
        Contenders.close(executor);
    }
}
