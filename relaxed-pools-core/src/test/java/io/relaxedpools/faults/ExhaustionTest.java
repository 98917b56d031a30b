package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.executor.ExecutorFixture;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The heap or a caller's stack really runs out, and afterwards the pool works. */
class ExhaustionTest extends ExecutorFixture {

    @ParameterizedTest
    @ValueSource(ints = {Integer.MAX_VALUE, 0})
    void workersThatRunOutOfMemoryAreReplacedAndKeepNoPlace(int capacity) throws Exception {
        ChildJvm.Outcome outcome = ChildJvm.start(
                        List.of(), List.of("-Xmx16m", "-XX:+UseSerialGC"), FullHeap.class, Integer.toString(capacity))
                .await(PATIENCE.multipliedBy(3));
        assertThat(outcome.status()).as(outcome.output()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aBacklogThatHasFilledTheHeapIsRun(Algorithm algorithm) throws Exception {
        ChildJvm.Outcome outcome = ChildJvm.start(
                        List.of(), List.of("-Xmx32m", "-XX:+UseG1GC"), FullBacklog.class, algorithm.name())
                .await(PATIENCE.multipliedBy(3));
        assertThat(outcome.status()).as(outcome.output()).isZero();
    }

    /** Tasks pile up behind busy workers until none fits. Nothing but taking them brings memory back. */
    static final class FullBacklog {
        private static final int WORKERS = 4;
        private static final AtomicLong ran = new AtomicLong();

        private FullBacklog() {}

        @SuppressWarnings("ArrayRecordComponent") // only there to take room
        private record Heavy(long[] payload) implements Runnable {
            @Override
            public void run() {
                ran.incrementAndGet();
            }
        }

        public static void main(String[] args) throws Exception {
            RelaxedExecutor executor = RelaxedExecutor.builder(PoolSpec.of(Algorithm.valueOf(args[0])))
                    .workers(WORKERS)
                    .threadFactory(Ledger.Consumer::new)
                    .build();
            CountDownLatch release = occupy(executor, WORKERS);
            // The first use of each of these takes memory.
            new Heavy(null).run();
            new CountDownLatch(1).countDown();
            Thread.sleep(1);
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            long accepted = ran.get();
            try {
                for (; ; accepted++) {
                    executor.execute(new Heavy(new long[12]));
                }
            } catch (OutOfMemoryError e) {
                release.countDown();
            }
            while (ran.get() < accepted && System.nanoTime() - deadline < 0) {
                Thread.sleep(1);
            }
            System.out.println(ran + " of " + accepted + " tasks ran");
            System.exit(ran.get() == accepted && accepted > 100_000 ? 0 : 1);
        }
    }

    /** The only worker's task fills the heap, so that the worker has no memory to park or to leave with. */
    static final class FullHeap {
        private static volatile Object[] hoard;
        private static volatile Thread worker;

        private FullHeap() {}

        public static void main(String[] args) throws Exception {
            RelaxedExecutor executor = RelaxedExecutor.builder(
                            PoolSpec.of(Algorithm.SALSA).withCapacity(Integer.parseInt(args[0])))
                    .overload(Overload.BLOCK)
                    .workers(1)
                    .threadFactory(Ledger.Consumer::new)
                    .build();
            for (int round = 0; round < 2; round++) {
                CountDownLatch go = new CountDownLatch(1);
                worker = null;
                executor.execute(() -> {
                    Concurrently.pass(go);
                    fillHeap();
                });
                awaitWorkerAtRest(go);
                hoard = null;
                executor.submit(() -> {}).get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            }
            executor.close();
        }

        private static void fillHeap() {
            Thread self = Thread.currentThread();
            for (int size = 1 << 16; size > 0; size /= 16) {
                try {
                    while (true) {
                        Object[] link = new Object[size];
                        link[0] = hoard;
                        hoard = link;
                    }
                } catch (OutOfMemoryError e) {
                    // On to smaller pieces.
                }
            }
            worker = self;
        }

        /** Allocates nothing once the latch is open. */
        private static void awaitWorkerAtRest(CountDownLatch go) throws InterruptedException {
            boolean unused = Concurrently.isParked(Thread.currentThread())
                    || !Thread.currentThread().isAlive();
            Thread.sleep(1);
            go.countDown();
            while (worker == null || (worker.isAlive() && !Concurrently.isParked(worker))) {
                Thread.sleep(1);
            }
        }
    }

    @Test
    void aSubmitterThatOverflowsItsStackWhileWakingAWorkerDoesNotEndTheWakeUps() throws Exception {
        RelaxedExecutor executor =
                build(builder(PoolSpec.of(Algorithm.MS_QUEUE)).workers(1).allowCoreTimeout(false));
        Runnable task = () -> {};
        get(executor.submit(task));
        Thread worker = threads.element();
        // One wake-up on a roomy stack first: a class that overflowed while it initialized would stay broken.
        until(() -> worker.getState() == Thread.State.WAITING);
        get(executor.submit(task));
        for (int spare = 0; spare < 60; spare++) {
            until(() -> worker.getState() == Thread.State.WAITING);
            int frames = spare;
            Thread submitter =
                    new Thread(null, () -> runNearTheEnd(() -> executor.execute(task), frames), "deep", 200_000);
            submitter.start();
            submitter.join();
            assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
        }
    }

    @Test
    void aConsumerThatWouldOverflowItsStackWhileWakingAProducerTakesNoItem() throws Exception {
        RelaxedPool<Integer> pool =
                RelaxedPool.create(PoolSpec.of(Algorithm.MS_QUEUE).withCapacity(1));
        Integer[] taken = new Integer[1];
        Runnable poll = () -> taken[0] = pool.poll();
        pool.add(0);
        // From a roomy stack downwards, for the same reason.
        for (int spare = 200, item = 0; spare >= 0; spare -= 2, item++) {
            int next = item + 1;
            Call<Boolean> producer =
                    Concurrently.start(() -> pool.offer(next, 1, TimeUnit.DAYS)).parked();
            int frames = item == 0 ? 1_000 : spare;
            taken[0] = null;
            Thread consumer = new Thread(null, () -> runNearTheEnd(poll, frames), "deep", 400_000);
            consumer.start();
            consumer.join();
            assertThat(taken[0] != null ? taken[0] : pool.poll()).isEqualTo(item);
            assertThat(producer.result()).isTrue();
        }
    }

    /** Runs once, that many frames short of an overflow. Returns how far the caller is from the end. */
    @SuppressWarnings("InfiniteRecursion")
    private static int runNearTheEnd(Runnable operation, int spare) {
        int height;
        try {
            height = runNearTheEnd(operation, spare);
        } catch (StackOverflowError e) {
            height = 0;
        }
        if (height == spare) {
            try {
                operation.run();
            } catch (StackOverflowError e) {
                // The caller's own trouble.
            }
        }
        return height + 1;
    }
}
