package io.relaxedpools.bench.load.queue;

import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import java.util.ArrayList;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Producers that put and consumers that take, through a bounded queue. */
public final class PutTakeLoad implements Load {
    private static final Object STOP = new Object();

    private final BlockingQueue<Object> queue;
    private final Shape shape;
    private final Team team;

    public PutTakeLoad(BlockingQueue<Object> queue, Shape shape) {
        this.queue = queue;
        this.shape = shape;
        team = new Team(shape.givers() + shape.takers());
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        AtomicInteger producing = new AtomicInteger(shape.givers());
        AtomicLong put = new AtomicLong();
        AtomicLong taken = new AtomicLong();
        long start = System.nanoTime();
        team.run(nanos, member -> {
            if (member >= shape.givers()) {
                taken.addAndGet(consume());
                return;
            }
            put.addAndGet(produce());
            if (producing.decrementAndGet() == 0) {
                stopConsumers();
            }
        });
        // In a relaxed queue the stop marks can overtake the last items.
        long out = taken.get() + queue.drainTo(new ArrayList<>());
        if (out != put.get()) {
            throw new IllegalStateException(put + " items went in but " + out + " came out");
        }
        return new Counters().finish(out, System.nanoTime() - start);
    }

    private long produce() throws InterruptedException {
        long items = 0;
        do {
            queue.put(new Object());
            items++;
        } while (team.running());
        return items;
    }

    private void stopConsumers() throws InterruptedException {
        for (int i = 0; i < shape.takers(); i++) {
            queue.put(STOP);
        }
    }

    private long consume() throws InterruptedException {
        long items = 0;
        while (queue.take() != STOP) {
            items++;
        }
        return items;
    }

    @Override
    public void close() {
        team.close();
    }
}
