package io.relaxedpools.bench.load.queue;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Credits;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.harness.Work;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.Blackhole;

/**
 * A queue's throughput: items that came out of {@code poll}. A failed offer or poll is counted apart, and its thread
 * yields. A round ends when the queue has drained.
 */
@SuppressWarnings("ThreadPriorityCheck") // with more threads than CPUs, a thread that cannot proceed must give way
public final class QueueLoad implements Load.Continuous {
    /** The rings, which need no credits, pass one object: making new ones would cost more than they do. */
    private static final Object RING_ITEM = new Object();

    private static final int SPSC_CAPACITY = 1 << 16;
    private static final int WORKING_BATCH = 256;
    /** The k-FIFO paper's c = 1000, 500, 2000 and 1500, at its 2.3 µs per 1000. */
    public static final List<Double> CHANGING_MICROS = List.of(2.3, 1.15, 4.6, 3.45);

    private final Queue<Object> queue;
    private final Shape shape;
    private final int batch;
    private final boolean credited;
    /** The work between two operations, for each equal part of a round. */
    private final long[] phaseTokens;

    private final Team team;
    private final Counters counters;
    private final AtomicLong failedOffers = new AtomicLong();
    private final AtomicLong failedPolls = new AtomicLong();
    /** In this round. */
    private final AtomicLong polled = new AtomicLong();

    private @Nullable Reordering reordering;

    public QueueLoad(Queue<Object> queue, Shape shape, int batch, boolean credited, long... phaseTokens) {
        this.queue = queue;
        this.shape = shape;
        this.batch = batch;
        this.credited = credited;
        this.phaseTokens = phaseTokens;
        team = new Team(shape.givers() + shape.takers());
        counters = Counters.of(queue)
                .with(Metric.FAILED_OFFERS, failedOffers::get)
                .with(Metric.FAILED_POLLS, failedPolls::get);
    }

    public static QueueLoad flatOut(String name, Shape shape) {
        return credited(name, shape, Credits.TINY_BATCH, 0);
    }

    public static QueueLoad changing(String name, Shape shape, Work work) {
        long[] tokens = new long[CHANGING_MICROS.size()];
        for (int phase = 0; phase < tokens.length; phase++) {
            tokens[phase] = work.tokens(CHANGING_MICROS.get(phase));
        }
        return credited(name, shape, WORKING_BATCH, tokens);
    }

    /** Both contenders are rings of one size, which is all the back-pressure they need. */
    public static QueueLoad ring(String name, Shape shape) {
        return new QueueLoad(Contenders.queue(name, SPSC_CAPACITY, 1), shape, Credits.TINY_BATCH, false, 0);
    }

    private static QueueLoad credited(String name, Shape shape, int batch, long... tokens) {
        return new QueueLoad(
                Contenders.queue(name, batch * Credits.batches(shape.takers()), shape.takers()),
                shape,
                batch,
                true,
                tokens);
    }

    public QueueLoad observingOrder() {
        reordering = new Reordering(queue, shape);
        return this;
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        polled.set(0);
        counters.start();
        Round round = new Round(nanos);
        team.run(nanos, member -> {
            if (member < shape.givers()) {
                round.produce();
            } else {
                round.consume();
            }
        });
        long elapsed = System.nanoTime() - round.start;
        if (round.offered.get() != polled.get()) {
            throw new IllegalStateException(round.offered + " items went in but " + polled + " came out");
        }
        Map<Metric, Double> readings = counters.finish(polled.get(), elapsed);
        if (reordering != null) {
            readings.putAll(reordering.observe(team));
        }
        return readings;
    }

    @Override
    public long progress() {
        return polled.get();
    }

    @Override
    public void close() {
        team.close();
    }

    private final class Round {
        final Credits credits = new Credits(shape.takers());
        final AtomicInteger producing = new AtomicInteger(shape.givers());
        final AtomicLong offered = new AtomicLong();
        final long start = System.nanoTime();
        final long nanos;

        Round(long nanos) {
            this.nanos = nanos;
        }

        void produce() {
            try {
                do {
                    if (credited) {
                        credits.spend();
                    }
                    offerBatch(queue, batch, tokens());
                    offered.addAndGet(batch);
                } while (team.running());
            } finally {
                producing.decrementAndGet();
            }
        }

        void consume() {
            int taken;
            do {
                taken = pollBatch(queue, batch, tokens());
                polled.addAndGet(taken);
                credits.refund();
            } while (taken == batch);
        }

        private long tokens() {
            long phase = (System.nanoTime() - start) * phaseTokens.length / nanos;
            return phaseTokens[(int) Math.min(phase, phaseTokens.length - 1)];
        }

        private void offerBatch(Queue<Object> target, int items, long tokens) {
            long failures = 0;
            for (int i = 0; i < items; i++) {
                Object item = credited ? new Object() : RING_ITEM;
                while (!target.offer(item)) {
                    failures++;
                    Thread.yield();
                }
                if (tokens > 0) {
                    Blackhole.consumeCPU(tokens);
                }
            }
            failedOffers.addAndGet(failures);
        }

        /** Takes fewer than {@code items} only if the queue was empty after the last producer had finished. */
        private int pollBatch(Queue<Object> source, int items, long tokens) {
            long failures = 0;
            int taken = 0;
            boolean noMoreOffers = false;
            while (taken < items) {
                if (source.poll() != null) {
                    taken++;
                    if (tokens > 0) {
                        Blackhole.consumeCPU(tokens);
                    }
                } else if (noMoreOffers) {
                    break;
                } else {
                    failures++;
                    noMoreOffers = producing.get() == 0;
                    Thread.yield();
                }
            }
            failedPolls.addAndGet(failures);
            return taken;
        }
    }
}
