package io.relaxedpools.bench.load.atomics;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.atomic.ManagedReference;
import io.relaxedpools.atomic.TreiberStack;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.function.UnaryOperator;

/** The experiments of the contention-management paper's §3, and two of our own. A contender is a policy's name. */
public final class ContentionExperiments {
    /** The length of each thread's cycle of values or operations, as in the paper. */
    private static final int CYCLE = 128;

    private static final int PREFILL = 1000;
    private static final int STRIDE = 16;
    private static final Object ITEM = new Object();

    private ContentionExperiments() {}

    /** A step is one read and one CAS, so it holds at most one of the policy's waits. */
    public static Load cas(String name, int threads) {
        AtomicReference<Object> plain = new AtomicReference<>(ITEM);
        ManagedReference<Object> managed = managed(name);
        return new ContentionLoad(threads, new Counters(), member -> {
                    Object[] values = values();
                    return name.equals(Contenders.ATOMIC_REFERENCE)
                            ? sequence -> plain.compareAndSet(plain.get(), values[sequence & (CYCLE - 1)])
                            : sequence -> managed.compareAndSet(managed.read(), values[sequence & (CYCLE - 1)]);
                })
                .countingFailedSteps();
    }

    /** A step is one {@code updateAndGet}, whose function is called once for each CAS. */
    public static Load update(String name, int threads) {
        AtomicReference<Object> plain = new AtomicReference<>(ITEM);
        ManagedReference<Object> managed = managed(name);
        // Plain accesses: each thread has its own slot, which is read only after the team has been joined.
        AtomicLongArray retries = new AtomicLongArray((threads + 2) * STRIDE);
        Counters counters = new Counters().with(Metric.FAILED_CAS, () -> sum(retries));
        return new ContentionLoad(threads, counters, member -> {
            Object[] values = values();
            int calls = (member + 1) * STRIDE;
            UnaryOperator<Object> function = previous -> values[(int) add(retries, calls, 1) & (CYCLE - 1)];
            boolean unmanaged = name.equals(Contenders.ATOMIC_REFERENCE);
            return sequence -> {
                add(retries, calls + 1, -1);
                return (unmanaged ? plain.updateAndGet(function) : managed.updateAndGet(function)) != null;
            };
        });
    }

    public static Load queue(String policy, int threads) {
        RelaxedPool<Object> queue =
                RelaxedPool.create(PoolSpec.of(Algorithm.MS_QUEUE).withContentionPolicy(Specs.policy(policy)));
        queue.addAll(Collections.nCopies(PREFILL, ITEM));
        return new ContentionLoad(threads, Counters.of(queue), member -> {
            boolean[] adds = addsAndRemoves(member);
            return sequence -> adds[sequence & (CYCLE - 1)] ? queue.offer(ITEM) : queue.poll() != null;
        });
    }

    /** The stack keeps no count of failed CASes, so the agent adds one. */
    public static Load stack(String policy, int threads) {
        TreiberStack<Object> stack = new TreiberStack<>(Specs.policy(policy));
        Collections.nCopies(PREFILL, ITEM).forEach(stack::push);
        return new ContentionLoad(threads, new Counters().withAgent(), member -> {
            boolean[] adds = addsAndRemoves(member);
            return sequence -> {
                if (adds[sequence & (CYCLE - 1)]) {
                    stack.push(ITEM);
                    return true;
                }
                return stack.poll() != null;
            };
        });
    }

    public static Load lock(String name, int threads) {
        Lock lock = Contenders.lock(name);
        long[] guarded = new long[1];
        return new ContentionLoad(threads, new Counters(), member -> sequence -> {
            lock.lock();
            try {
                guarded[0]++;
            } finally {
                lock.unlock();
            }
            return true;
        });
    }

    private static ManagedReference<Object> managed(String name) {
        return new ManagedReference<>(ITEM, Specs.policy(name.equals(Contenders.ATOMIC_REFERENCE) ? "none" : name));
    }

    private static Object[] values() {
        Object[] values = new Object[CYCLE];
        Arrays.setAll(values, i -> new Object());
        return values;
    }

    /** In random order, with as many adds as removes in each half so that the structure keeps its size. */
    private static boolean[] addsAndRemoves(int seed) {
        Random random = new Random(seed);
        Boolean[] order = new Boolean[CYCLE];
        Arrays.setAll(order, i -> i % 2 == 0);
        List<Boolean> all = Arrays.asList(order);
        Collections.shuffle(all.subList(0, CYCLE / 2), random);
        Collections.shuffle(all.subList(CYCLE / 2, CYCLE), random);
        boolean[] adds = new boolean[CYCLE];
        for (int i = 0; i < CYCLE; i++) {
            adds[i] = order[i];
        }
        return adds;
    }

    private static long add(AtomicLongArray counts, int slot, int delta) {
        long count = counts.getPlain(slot) + delta;
        counts.setPlain(slot, count);
        return count;
    }

    private static long sum(AtomicLongArray counts) {
        long sum = 0;
        for (int slot = 0; slot < counts.length(); slot++) {
            sum += counts.get(slot);
        }
        return sum;
    }
}
