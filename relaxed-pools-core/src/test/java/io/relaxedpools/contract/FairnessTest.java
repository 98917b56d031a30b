package io.relaxedpools.contract;

import static io.relaxedpools.Concurrently.pass;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.Variant;
import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.executor.EachThreadKind;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Guarantee 5: how many later tasks a worker may take before a given one. Of two workers one stays blocked, so that the
 * order in which tasks run is the order in which they were taken.
 */
class FairnessTest extends EachThreadKind {
    private static final int WORKERS = 2;
    private static final int[] AHEAD = {0, 3, 40};

    private enum Source {
        OUTSIDE,
        BLOCKED_WORKER,
        RUNNING_WORKER
    }

    /** The documented bound, for a task with that many ahead of it in its lane, partition, inbox or deque. */
    private static long bound(PoolSpec spec, Source source, long ahead) {
        return switch (spec.algorithm()) {
            case MS_QUEUE -> partitioned(spec, 0, ahead);
            case K_FIFO -> partitioned(spec, (spec.isAdaptiveK() ? 1024 : spec.k()) - 1, ahead);
            case CAFE -> partitioned(spec, (2L << spec.treeHeight()) - 2, ahead);
            case SALSA -> 4L * Math.min(128, spec.chunkSize()) * lanes() * (ahead + 2);
            case WORK_STEALING -> (source == Source.OUTSIDE ? 17 : 4096L * WORKERS) * (ahead + 1);
        };
    }

    private static long partitioned(PoolSpec spec, long bound, long ahead) {
        return spec.partitions() == 1 ? bound : 64L * spec.partitions() * (ahead + bound + 1);
    }

    /** The manual's count. Taken from the product, it would loosen the bound along with any change there. */
    private static int lanes() {
        int cpus = Cpu.current().usableCpus();
        if (cpus > 64) {
            return cpus > 128 ? 256 : 128;
        }
        return Math.max(8, Math.min(64, Integer.highestOneBit(4 * cpus - 1)));
    }

    @ParameterizedTest
    @MethodSource("io.relaxedpools.Variant#all")
    void g5_tasksThatResubmitThemselvesOvertakeWithinTheBound(Variant variant) throws Exception {
        for (Source source : Source.values()) {
            for (int ahead : AHEAD) {
                Trial trial = new Trial(variant.spec(), bound(variant.spec(), source, ahead));
                trial.submit(source, ahead);
                trial.checkBeside(() -> trial.loop(false));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("io.relaxedpools.Variant#all")
    void g5_busySubmittersOvertakeWithinTheBound(Variant variant) throws Exception {
        int submitters = 8;
        for (Source source : Source.values()) {
            long bound = bound(variant.spec(), source, 3);
            Trial trial = new Trial(variant.spec(), bound);
            trial.submit(source, 3);
            Concurrently.run(submitters, thread -> {
                for (long i = 0; i <= bound / submitters + 100; i++) {
                    trial.submitLater();
                }
            });
            trial.checkBeside(() -> {});
        }
    }

    @Test
    void g5_aDequeThatKeepsGrowingPutsOffItsOldestTasksWithinTheBound() throws Exception {
        int ahead = 8;
        Trial trial = new Trial(PoolSpec.of(Algorithm.WORK_STEALING), (1L << 20) * WORKERS * (ahead + 1));
        trial.submit(Source.RUNNING_WORKER, ahead);
        trial.checkBeside(() -> trial.loop(true));
    }

    /** Both workers are held while the task is submitted, so whatever else runs before it has overtaken it. */
    private final class Trial {
        private final RelaxedExecutor executor;
        private final long bound;
        private final Held blocked;
        private final Held running;
        private final AtomicLong later = new AtomicLong();
        private final CompletableFuture<Long> overtakers = new CompletableFuture<>();
        private String description = "";

        Trial(PoolSpec spec, long bound) {
            this.executor = build(builder(spec).workers(WORKERS));
            this.bound = bound;
            blocked = new Held(executor);
            running = new Held(executor);
        }

        void submit(Source source, int ahead) {
            description = "from " + source + " behind " + ahead;
            Runnable submit = () -> {
                for (int i = 0; i < ahead; i++) {
                    executor.execute(() -> {});
                }
                executor.execute(() -> overtakers.complete(later.get()));
            };
            blocked.first(source == Source.BLOCKED_WORKER ? submit : () -> {});
            running.first(source == Source.RUNNING_WORKER ? submit : () -> {});
            if (source == Source.OUTSIDE) {
                submit.run();
            }
        }

        void submitLater() {
            executor.execute(later::incrementAndGet);
        }

        /** Starts a job that goes on until the task has run or the bound is broken, and may leave tasks behind. */
        void loop(boolean leavesTasks) {
            executor.execute(() -> {
                long count = later.incrementAndGet();
                if (leavesTasks && count % 200 == 0) {
                    submitLater();
                }
                if (count <= bound && !overtakers.isDone()) {
                    loop(leavesTasks);
                }
            });
        }

        void checkBeside(Runnable rivals) throws Exception {
            running.last(rivals);
            try {
                assertThat(get(overtakers)).as(description).isLessThanOrEqualTo(bound);
            } finally {
                blocked.last(() -> {});
                assertThat(executor.awaitQuiescence(Concurrently.PATIENCE)).isTrue();
            }
            finish(executor);
        }
    }

    /** A task that holds a worker, and runs two actions on it when told to. */
    private static final class Held {
        private final CompletableFuture<Runnable> first = new CompletableFuture<>();
        private final CompletableFuture<Runnable> last = new CompletableFuture<>();
        private final CountDownLatch firstDone = new CountDownLatch(1);

        Held(RelaxedExecutor executor) {
            CountDownLatch started = new CountDownLatch(1);
            executor.execute(() -> {
                started.countDown();
                first.join().run();
                firstDone.countDown();
                last.join().run();
            });
            pass(started);
        }

        void first(Runnable action) {
            first.complete(action);
            pass(firstDone);
        }

        void last(Runnable action) {
            last.complete(action);
        }
    }
}
