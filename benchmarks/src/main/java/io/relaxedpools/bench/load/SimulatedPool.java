package io.relaxedpools.bench.load;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.SalsaVariants;
import io.relaxedpools.bench.sim.Line;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Producers and consumers on simulated cores, as in {@link QueueLoad}, {@link PutTakeLoad} and {@link ExecutorLoad}. */
class SimulatedPool extends Simulation {
    private static final int CAPACITY = 65_536;
    private static final int TASK_BYTES = 16;
    /** After a failed poll, the real harness yields. */
    private static final double RETRY = 1_500;

    private static final double AWAIT_CREDIT = 13_000;
    private static final int MOST_SKIPPED_IDS = 256;

    private final Workload workload;
    final String contender;
    private final long mostWaiting;
    private long credited;

    SimulatedPool(Workload workload, String contender, Shape shape) {
        super(shape);
        this.workload = workload;
        this.contender = contender;
        boolean bounded = workload == Workload.SIMULATED_PUT_TAKE
                || workload == Workload.SIMULATED_BLOCK
                || workload == Workload.SIMULATED_CALLER_RUNS;
        mostWaiting = bounded ? Long.MAX_VALUE : (long) Credits.TINY_BATCH * Credits.batches(shape.takers());
        if (contender.contains("membarrier")) {
            // Loading native code needs real threads.
            var unused = RelaxedPool.create(Specs.parse(contender));
        }
    }

    @Override
    void start() {
        switch (workload) {
            case SIMULATED_TASKS, PREDICTED_TASKS -> start(Contenders.executor(contender, shape.takers()));
            case SIMULATED_PINNED -> {
                PoolSpec spec = SalsaVariants.onNodes(
                        Specs.parse(contender), shape.sockets(), () -> machine.core() % shape.sockets());
                start(RelaxedExecutor.builder(spec).workers(shape.takers()).build());
            }
            case SIMULATED_CALLER_RUNS ->
                start(BoundedExecutors.open(contender, shape.takers(), CAPACITY, Overload.CALLER_RUNS));
            case SIMULATED_BLOCK -> start(BoundedExecutors.open(contender, shape.takers(), CAPACITY, Overload.BLOCK));
            case SIMULATED_PUT_TAKE -> startBlocking(Contenders.blockingQueue(contender, CAPACITY));
            default -> startPolling(Contenders.queue(contender, (int) mostWaiting));
        }
    }

    private void start(Executor executor) {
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

    private void startProducers(Consumer<Line> give) {
        SplittableRandom random = new SplittableRandom(seed);
        for (int i = 0; i < shape.givers(); i++) {
            int member = i;
            int[] left = {0};
            if (workload == Workload.SIMULATED_ANY_IDS) {
                random.ints(random.nextInt(MOST_SKIPPED_IDS)).forEach(unused -> new Thread().setDaemon(true));
            }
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
