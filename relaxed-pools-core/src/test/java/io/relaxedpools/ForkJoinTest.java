package io.relaxedpools;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.isParked;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.atomic.QueueLock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A {@link ForkJoinPool} whose two threads both wait adds another, which runs the task that they wait for. */
class ForkJoinTest {
    private final ForkJoinPool threads = new ForkJoinPool(2);

    @AfterEach
    void stop() {
        threads.shutdownNow();
    }

    static Stream<Named<BlockingQueue<String>>> queues() {
        List<Named<BlockingQueue<String>>> queues = new ArrayList<>();
        queues.add(Named.of("LinkedBlockingQueue", new LinkedBlockingQueue<>(1)));
        queues.add(Named.of("ArrayBlockingQueue", new ArrayBlockingQueue<>(1)));
        queues.add(Named.of("SynchronousQueue", new SynchronousQueue<>()));
        for (Variant variant : Variant.defaults()) {
            queues.add(Named.of(variant + " of 0", variant.pool(0)));
            queues.add(Named.of(variant + " of 1", variant.pool(1)));
        }
        return queues.stream();
    }

    static Stream<Lock> locks() {
        return Stream.of(new ReentrantLock(true), new QueueLock());
    }

    /** Blocks both threads, then runs the release twice in the same pool, and returns the four results. */
    private List<Object> blockThenRelease(Callable<Object> block, Callable<Object> release) throws Exception {
        List<FutureTask<Object>> tasks = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            CompletableFuture<Thread> runner = new CompletableFuture<>();
            tasks.add(execute(() -> {
                runner.complete(Thread.currentThread());
                return block.call();
            }));
            until(() -> runner.isDone() && isParked(runner.get()));
        }
        tasks.add(execute(release));
        tasks.add(execute(release));
        List<Object> results = new ArrayList<>();
        for (FutureTask<Object> task : tasks) {
            results.add(task.get(PATIENCE.toSeconds(), TimeUnit.SECONDS));
        }
        return results;
    }

    /** A {@code FutureTask}, since a thread that waits for a {@code ForkJoinTask} may run it itself. */
    private FutureTask<Object> execute(Callable<Object> body) {
        FutureTask<Object> task = new FutureTask<>(body);
        threads.execute(task);
        return task;
    }

    private static String put(BlockingQueue<String> queue) throws InterruptedException {
        queue.put("item");
        return "put";
    }

    @ParameterizedTest
    @MethodSource("queues")
    void twoTakesGetTheirPuts(BlockingQueue<String> queue) throws Exception {
        assertThat(blockThenRelease(queue::take, () -> put(queue))).containsExactly("item", "item", "put", "put");
    }

    @ParameterizedTest
    @MethodSource("queues")
    void twoPutsGetTheirTakes(BlockingQueue<String> queue) throws Exception {
        queue.offer("item");
        assertThat(blockThenRelease(() -> put(queue), queue::take)).containsExactly("put", "put", "item", "item");
    }

    @ParameterizedTest
    @MethodSource("locks")
    @SuppressWarnings("WaitNotInLoop") // neither lock wakes a thread spuriously
    void twoAwaitsGetTheirSignals(Lock lock) throws Exception {
        Condition condition = lock.newCondition();
        Callable<Object> await = () -> locked(lock, () -> {
            condition.await();
            return "woken";
        });
        Callable<Object> signal = () -> locked(lock, () -> {
            condition.signal();
            return "signalled";
        });
        assertThat(blockThenRelease(await, signal)).containsExactly("woken", "woken", "signalled", "signalled");
    }

    /** The JDK's lock does not do this. */
    @Test
    void twoThreadsThatWaitForAQueueLockLeaveThePoolWorking() throws Exception {
        QueueLock lock = new QueueLock();
        Semaphore ran = new Semaphore(0);
        var holder = Concurrently.start(() -> locked(lock, () -> {
                    ran.acquire(2);
                    return "held";
                }))
                .parked();
        Callable<Object> other = () -> {
            ran.release();
            return "ran";
        };
        assertThat(blockThenRelease(() -> locked(lock, () -> "locked"), other))
                .containsExactly("locked", "locked", "ran", "ran");
        assertThat(holder.result()).isEqualTo("held");
    }

    private static Object locked(Lock lock, Callable<Object> work) throws Exception {
        lock.lock();
        try {
            return work.call();
        } finally {
            lock.unlock();
        }
    }
}
