package io.relaxedpools.bench.load.contenders;

import io.relaxedpools.RelaxedPool;
import java.util.AbstractQueue;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * WS-MSQ, the peer in §6.2 of the SALSA paper: a Michael–Scott queue for each consumer. A producer always adds to the same
 * one, and a consumer whose own is empty takes one item from the next that is not. As in the paper, nothing backs off, and
 * a null does not prove that all were empty at once.
 *
 * <p>The simulator charges for the queues, but not for this class's choice among them.
 */
final class StealingQueues extends AbstractQueue<Object> {
    private final List<Queue<Object>> queues;
    private final AtomicInteger producers = new AtomicInteger();
    private final AtomicInteger consumers = new AtomicInteger();

    @SuppressWarnings("ThreadLocalUsage") // a fork has one instance
    private final ThreadLocal<Integer> producer = ThreadLocal.withInitial(producers::getAndIncrement);

    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Integer> consumer = ThreadLocal.withInitial(consumers::getAndIncrement);

    StealingQueues(int count) {
        queues = Stream.<Queue<Object>>generate(() -> RelaxedPool.create(Specs.parse("ms-queue:policy=none")))
                .limit(count)
                .toList();
    }

    @Override
    public boolean offer(Object item) {
        return queues.get(producer.get() % queues.size()).offer(item);
    }

    @Override
    public @Nullable Object poll() {
        int own = consumer.get();
        Object item = null;
        for (int step = 0; item == null && step < queues.size(); step++) {
            item = queues.get((own + step) % queues.size()).poll();
        }
        return item;
    }

    @Override
    public @Nullable Object peek() {
        return queues.stream().flatMap(Queue::stream).findFirst().orElse(null);
    }

    @Override
    public Iterator<Object> iterator() {
        return queues.stream().flatMap(Queue::stream).iterator();
    }

    @Override
    public int size() {
        return queues.stream().mapToInt(Queue::size).sum();
    }
}
