package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.jit.SlowPath;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets threads that never attached poll: a direct-mapped cache of {@link Consumer}s, indexed by thread id. A thread
 * that misses polls with no state at all, and now and then replaces the entry with a fresh consumer of its own. So
 * regular callers get the fast path, and those that come and go leave nothing behind.
 *
 * <p>A cached thread that stops polling in mid-chunk keeps that chunk's emptied array and, during a backlog, its {@link
 * ArrivalOrder}'s snapshots. The size of the cache bounds that. A thread's first poll needs memory.
 */
final class ConsumerCache {
    private static final int SIZE = 128;
    private static final int MISSES_PER_EVICTION = 64;
    private static final VarHandle ENTRY = MethodHandles.arrayElementVarHandle(Entry[].class);
    private static final Function<ConsumerCache, @Nullable Object> POLL_ON_MISS = ConsumerCache::pollOnMiss;

    private final Lanes lanes;
    private final ManagementPolicy policy;
    private final SalsaTuning tuning;
    private final @Nullable Entry[] entries = new Entry[SIZE];
    private final AtomicInteger misses = new AtomicInteger();
    /** The lane that served the last miss. */
    private volatile int lastLane;

    ConsumerCache(Lanes lanes, ManagementPolicy policy, SalsaTuning tuning) {
        this.tuning = tuning;
        this.lanes = lanes;
        this.policy = policy;
    }

    @Nullable
    Object poll() {
        Thread thread = Thread.currentThread();
        int index = indexOf(thread);
        Entry entry = (Entry) ENTRY.getVolatile(entries, index);
        if (entry != null && entry.get() == thread) {
            return entry.poll();
        }
        return SlowPath.call(POLL_ON_MISS, this);
    }

    private @Nullable Object pollOnMiss() {
        Thread thread = Thread.currentThread();
        int index = indexOf(thread);
        Entry entry = (Entry) ENTRY.getVolatile(entries, index);
        if (entry == null || misses.incrementAndGet() % MISSES_PER_EVICTION == 0) {
            replace(index, entry, thread);
        }
        return pollStateless();
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private static int indexOf(Thread thread) {
        return (int) thread.getId() & (SIZE - 1);
    }

    private void replace(int index, @Nullable Entry present, Thread thread) {
        Consumer<Object> consumer = new Consumer<>(lanes, policy, tuning, 0);
        Entry entry = new Entry(thread, consumer);
        // Registered before it is cached, so that whoever evicts it can deregister it.
        consumer.register();
        Entry evicted = ENTRY.compareAndSet(entries, index, present, entry) ? present : entry;
        if (evicted != null) {
            evicted.detach();
        }
    }

    /** Takes the oldest item of the next lane that has one, under a claim that is used for nothing else. */
    @Nullable
    Object pollStateless() {
        do {
            int last = lastLane;
            for (int step = 1; step <= lanes.count(); step++) {
                Lane lane = lanes.get(last + step);
                Chunk chunk = lane.oldest();
                Claim claim = chunk == null ? null : Claim.acquire(chunk, chunk.claim, null);
                Object item = chunk == null || claim == null ? null : claim.takeFirst(chunk);
                if (item != null) {
                    lastLane = lane.id;
                    return item;
                }
            }
        } while (!lanes.isEmpty());
        return null;
    }

    private static final class Entry extends WeakReference<Thread> {
        private final Consumer<Object> consumer;
        /** The consumer's, one dependent load nearer. */
        private final Quantum quantum;

        Entry(Thread thread, Consumer<Object> consumer) {
            super(thread);
            this.consumer = consumer;
            this.quantum = consumer.quantum();
        }

        @Nullable
        Object poll() {
            Object item = quantum.poll();
            return item != null ? item : consumer.pollSlowly();
        }

        void detach() {
            consumer.detach();
        }
    }
}
