package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Under overload, workers spend their time on calls that end in time. Calls only sleep, so the cases run side by side. */
class GoodputTest extends ExecutorFixture {
    private static final int WORKERS = 4;
    private static final long RUN_MILLIS = 200;
    private static final Duration TIMEOUT = Duration.ofMillis(300);
    private static final long LEARNING_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long MEASURED_NANOS = TimeUnit.SECONDS.toNanos(4);

    /** @param spread how far run times lie from their mean, as a part of it */
    private record Case(double load, int keys, double spread) {}

    private record TimedCall(Engine.Limits limits, @Nullable Object key) implements Engine.Call {
        @Override
        public Engine.Style style() {
            return Engine.Style.INTERRUPTIBLE;
        }
    }

    @Test
    void mostOfTheWorkersTimeGoesToCallsThatSucceed() throws Exception {
        List<Case> cases = new ArrayList<>();
        for (double load : new double[] {1.5, 6}) {
            for (int keys : new int[] {0, 2 * WORKERS, 1_000}) {
                cases.add(new Case(load, keys, 0));
                cases.add(new Case(load, keys, 0.25));
            }
        }
        List<RelaxedExecutor> executors = cases.stream()
                .map(any -> build(builder(SALSA).workers(WORKERS)))
                .toList();
        Concurrently.run(
                cases.size(),
                index -> assertThat(usefulShare(executors.get(index), cases.get(index)))
                        .as("%s", cases.get(index))
                        .isGreaterThanOrEqualTo(0.8));
    }

    private static double usefulShare(RelaxedExecutor executor, Case load) throws InterruptedException {
        Engine engine = engineOf(executor);
        Engine.Limits limits = engine.limits(TIMEOUT, null, "A call", "the executor");
        SplittableRandom random = new SplittableRandom(1);
        AtomicLong useful = new AtomicLong();
        long interval = (long) (TimeUnit.MILLISECONDS.toNanos(RUN_MILLIS) / (WORKERS * load.load));
        long from = System.nanoTime() + LEARNING_NANOS;
        long to = from + MEASURED_NANOS;
        int count = 0;
        for (long due = System.nanoTime(); due - to < 0; due += interval) {
            LockSupport.parkNanos(due - System.nanoTime());
            long millis = Math.round(RUN_MILLIS * (1 + load.spread * random.nextDouble(-1, 1)));
            Engine.Task<Long> task = engine.newTask(
                    () -> {
                        long start = System.nanoTime();
                        Thread.sleep(millis);
                        return Math.min(System.nanoTime() - from, MEASURED_NANOS) - Math.max(start - from, 0);
                    },
                    new TimedCall(limits, load.keys == 0 ? null : count++ % load.keys));
            var unused = task.future().thenAccept(nanos -> useful.addAndGet(Math.max(0, nanos)));
            executor.execute(task.entry(task, false));
        }
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        return (double) useful.get() / (WORKERS * MEASURED_NANOS);
    }

    @Test
    void withoutABacklogNoCallIsGivenUpEarlyAndOneThatExpiresUnbegunIsNotCompleted() throws Exception {
        // Failures on workers are counted only for a controller.
        RelaxedExecutor executor = build(builder(SALSA).autoWorkers().maxWorkers(1));
        Engine engine = engineOf(executor);
        TimedCall call = new TimedCall(engine.limits(TIMEOUT, null, "A call", "the executor"), null);
        AtomicLong begun = new AtomicLong();
        // Each run says that the method needs more than its timeout.
        for (int i = 1; i <= 4; i++) {
            Engine.Task<Object> task = engine.newTask(
                    () -> {
                        begun.incrementAndGet();
                        Thread.sleep(PATIENCE.toMillis());
                        return null;
                    },
                    call);
            executor.execute(task.entry(task, false));
            Concurrently.until(task::isDone);
            assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
            assertThat(begun).hasValue(i);
        }
        executor.pause();
        Engine.Task<Long> waiting = engine.newTask(begun::incrementAndGet, call);
        executor.execute(waiting.entry(waiting, false));
        Concurrently.until(waiting::isDone);
        executor.resume();
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(executor.stats().completed()).isEqualTo(4);
        assertThat(poolOf(executor).outcomes().failedOnWorkers()).isEqualTo(4);
        assertThat(poolOf(executor).outcomes().expired()).isEqualTo(1);
    }
}
