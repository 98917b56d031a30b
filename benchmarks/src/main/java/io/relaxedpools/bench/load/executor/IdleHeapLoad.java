package io.relaxedpools.bench.load.executor;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.harness.Usage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** The heap that an executor keeps, its threads included, once every worker has started and a backlog has drained. */
public final class IdleHeapLoad implements Load {
    /** Several at once, so that stray allocations elsewhere weigh less. */
    private static final int EXECUTORS = 4;

    private static final int TASKS_PER_SUBMITTER = 25_000;

    private final String name;
    private final Shape shape;
    private final Team team;

    public IdleHeapLoad(String name, Shape shape) {
        this.name = name;
        this.shape = shape;
        team = new Team(shape.givers());
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        long before = Usage.liveHeapBytes();
        List<ExecutorService> executors = new ArrayList<>();
        for (int i = 0; i < EXECUTORS; i++) {
            executors.add(used(Contenders.executor(name, shape.takers())));
        }
        TimeUnit.NANOSECONDS.sleep(nanos);
        long after = Usage.liveHeapBytes();
        for (ExecutorService executor : executors) {
            Contenders.close(executor);
        }
        return Map.of(Metric.IDLE_HEAP, (after - before) / 1024.0 / EXECUTORS);
    }

    private ExecutorService used(ExecutorService executor) throws InterruptedException {
        CountDownLatch gate = new CountDownLatch(shape.takers() + 1);
        ExecutorLoad.submit(executor, () -> waitAt(gate), shape.takers());
        CountDownLatch done = new CountDownLatch(shape.givers() * TASKS_PER_SUBMITTER);
        team.run(0, member -> ExecutorLoad.submit(executor, done::countDown, TASKS_PER_SUBMITTER));
        // The team keeps its last body, which would keep this executor reachable in the next round's baseline.
        team.run(0, member -> {});
        gate.countDown();
        if (!done.await(Team.PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
            throw new IllegalStateException(done.getCount() + " tasks never ran");
        }
        return executor;
    }

    /** Holds each worker until all have started and the backlog is in. A phaser would make ForkJoinPool add threads. */
    private static void waitAt(CountDownLatch gate) {
        gate.countDown();
        try {
            gate.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        team.close();
    }
}
