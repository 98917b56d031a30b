package io.relaxedpools.bench.load.simulated;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.SalsaVariants;
import io.relaxedpools.bench.load.contenders.BoundedExecutors;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.bench.load.harness.Credits;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.sim.Line;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Producers and consumers on simulated cores, as in {@code QueueLoad}, {@code PutTakeLoad} and {@code ExecutorLoad}. */
public class SimulatedPool extends Simulation {
    private static final int CAPACITY = 65_536;
    private static final int TASK_BYTES = 16;
    /** After a failed poll, the real harness yields. */
    private static final double RETRY = 1_500;

    private static final double AWAIT_CREDIT = 13_000;
    private static final int MOST_SKIPPED_IDS = 256;

    /** What the threads pass through what. */
    public enum Kind {
        QUEUE,

        TASKS,
        PINNED,
        CALLER_RUNS,
        BLOCK,
        PUT_TAKE
    }

    private final Kind kind;
    final String contender;
    private final long mostWaiting;
    private long credited;

    public SimulatedPool(Kind kind, String contender, Shape shape) {
        super(shape);
        this.kind = kind;
        this.contender = contender;
        boolean bounded = kind == Kind.PUT_TAKE || kind == Kind.BLOCK || kind == Kind.CALLER_RUNS;
        mostWaiting = bounded ? Long.MAX_VALUE : (long) Credits.TINY_BATCH * Credits.batches(shape.takers());
        if (contender.contains("membarrier")) {
            // Loading native code needs real threads.
            var unused = RelaxedPool.create(Specs.parse(contender));
        }
    }

    @Override
    void start() {
        switch (kind) {
            case TASKS -> start(Contenders.executor(contender, shape.takers()));
            case PINNED -> {
                PoolSpec spec = SalsaVariants.onNodes(
                        Specs.parse(contender),
                        Specs.tuning(contender),
                        shape.sockets(),
                        () -> machine.core() % shape.sockets());
                start(RelaxedExecutor.builder(spec).workers(shape.takers()).build());
            }
            case CALLER_RUNS -> start(BoundedExecutors.open(contender, shape.takers(), CAPACITY, Overload.CALLER_RUNS));
            case BLOCK -> start(BoundedExecutors.open(contender, shape.takers(), CAPACITY, Overload.BLOCK));
            case PUT_TAKE -> startBlocking(Contenders.blockingQueue(contender, CAPACITY));
            case QUEUE -> startPolling(Contenders.queue(contender, (int) mostWaiting, shape.takers()));
        }
    }

    void start(Executor executor) {
        startProducers(line -> executor.execute(() -> {
            machine.read(line);
            ended++;
        }));
    }

    private void startBlocking(BlockingQueue<Object> queue) {
        startProducers(item -> {
            try {
                queue.put(item);
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });
        for (int i = 0; i < shape.takers(); i++) {
            startThread(() -> {
                try {
                    while (queue.take() != null) {
                        ended++;
                    }
                } catch (InterruptedException e) {
                    throw new IllegalStateException(e);
                }
            });
        }
    }

    void startPolling(Queue<Object> queue) {
        startProducers(item -> {
            while (!queue.offer(item)) {
                machine.work(RETRY);
            }
        });
        for (int i = 0; i < shape.takers(); i++) {
            int member = i;
            startThread(() -> {
                while (mayGoOn(member)) {
                    if (queue.poll() == null) {
                        machine.work(RETRY);
                    } else {
                        ended++;
                    }
                }
            });
        }
    }

    /** Comes before each operation of the producer, or the polling consumer, with this number. */
    boolean mayGoOn(int member) {
        return true;
    }

    void startProducers(Consumer<Line> give) {
        SplittableRandom random = new SplittableRandom(seed);
        for (int i = 0; i < shape.givers(); i++) {
            int member = i;
            int[] left = {0};
            // An application's threads have no ids in a row, so some share a lane.
            random.ints(random.nextInt(MOST_SKIPPED_IDS)).forEach(unused -> new Thread().setDaemon(true));
            startGiver(() -> {
                if (left[0] > 0) {
                    left[0]--;
                    begun++;
                    give.accept(machine.allocate(TASK_BYTES));
                    return mayGoOn(member);
                }
                if (credited - ended <= mostWaiting - Credits.TINY_BATCH) {
                    credited += Credits.TINY_BATCH;
                    left[0] = Credits.TINY_BATCH;
                } else {
                    machine.work(AWAIT_CREDIT);
                }
                return true;
            });
        }
    }
}
