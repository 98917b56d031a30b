package io.relaxedpools.bench.load.keys;

import io.relaxedpools.bench.load.contenders.KeyedExecutors;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.harness.Usage;
import java.lang.ref.Reference;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The time and heap that a key costs a new contender, when many keys have one waiting task each. */
public final class LiveKeysLoad implements Load {
    private final String name;
    private final int workers;
    private final Object[] keys;

    public LiveKeysLoad(String name, Shape shape, int keyCount) {
        this.name = name;
        workers = shape.takers();
        keys = KeyedExecutors.keys(keyCount);
    }

    @Override
    public Map<Metric, Double> round(long ignored) throws InterruptedException {
        KeyedExecutors contender = KeyedExecutors.open(name, workers);
        CountDownLatch gate = new CountDownLatch(1);
        try {
            holdWorkers(contender, gate);
            return measure(contender, gate);
        } finally {
            gate.countDown();
            contender.close();
        }
    }

    private Map<Metric, Double> measure(KeyedExecutors contender, CountDownLatch gate) {
        Completions completions = Completions.withoutCredits();
        long empty = Usage.liveHeapBytes();

        long start = System.nanoTime();
        for (Object key : keys) {
            contender.forKey(key).execute(completions.newTask());
        }
        long submitting = System.nanoTime() - start;
        long full = Usage.liveHeapBytes();
        if (completions.total() != 0) {
            throw new IllegalStateException(completions.total() + " tasks ran although every worker was held");
        }

        start = System.nanoTime();
        gate.countDown();
        completions.await(keys.length, Team.PATIENCE_NANOS);
        long draining = System.nanoTime() - start;
        long drained;
        try {
            drained = Usage.liveHeapBytes();
        } finally {
            Reference.reachabilityFence(contender);
            Reference.reachabilityFence(completions);
        }

        double count = keys.length;
        return Map.of(
                Metric.KEY_TIME, (submitting + draining) / count,
                Metric.KEY_HEAP, (full - empty) / count,
                Metric.KEY_HEAP_KEPT, (drained - empty) / count);
    }

    /** Consecutive integers as keys reach every thread of the hashed peer too. */
    private void holdWorkers(KeyedExecutors contender, CountDownLatch gate) throws InterruptedException {
        CountDownLatch held = new CountDownLatch(workers);
        for (int key = 0; key < workers; key++) {
            contender.forKey(key).execute(() -> {
                held.countDown();
                try {
                    gate.await();
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            });
        }
        if (!held.await(Team.PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
            throw new IllegalStateException(held.getCount() + " workers never started");
        }
    }

    @Override
    public void close() {}
}
