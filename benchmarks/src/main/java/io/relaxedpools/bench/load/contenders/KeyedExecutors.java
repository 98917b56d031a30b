package io.relaxedpools.bench.load.contenders;

import com.google.common.util.concurrent.MoreExecutors;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;

/** A contender that runs the tasks of each key in order. A load asks it for the key's executor with every task. */
public final class KeyedExecutors {
    public static final String GUAVA = "guava-sequential";
    public static final String HASHED = "hashed-single-threads";

    private final Function<Object, Executor> lookUp;
    private final List<ExecutorService> pools;

    public KeyedExecutors(Function<Object, Executor> lookUp, List<ExecutorService> pools) {
        this.lookUp = lookUp;
        this.pools = pools;
    }

    public static KeyedExecutors open(String name, int workers) {
        return switch (name) {
            case GUAVA -> guava(workers);
            case HASHED -> hashed(workers);
            default -> {
                RelaxedExecutor executor = RelaxedExecutor.builder(Specs.parse(name))
                        .workers(workers)
                        .build();
                yield new KeyedExecutors(executor::forKey, List.of(executor));
            }
        };
    }

    /** The map never drops a key, and a known key is found without a lock: the fastest that this peer can be. */
    private static KeyedExecutors guava(int workers) {
        ExecutorService pool = Executors.newFixedThreadPool(workers);
        Map<Object, Executor> byKey = new ConcurrentHashMap<>();
        Function<Object, Executor> create = key -> MoreExecutors.newSequentialExecutor(pool);
        return new KeyedExecutors(
                key -> {
                    Executor known = byKey.get(key);
                    return known != null ? known : byKey.computeIfAbsent(key, create);
                },
                List.of(pool));
    }

    private static KeyedExecutors hashed(int workers) {
        ExecutorService[] stripes = Stream.generate(() -> Executors.newFixedThreadPool(1))
                .limit(workers)
                .toArray(ExecutorService[]::new);
        return new KeyedExecutors(key -> stripes[Math.floorMod(key.hashCode(), stripes.length)], List.of(stripes));
    }

    /** Returns distinct keys with scattered hashes, the same for every contender. */
    public static Object[] keys(int count) {
        Object[] keys = new Object[count];
        for (int i = 0; i < count; i++) {
            keys[i] = (i + 1) * 0x9E3779B97F4A7C15L;
        }
        return keys;
    }

    public Executor forKey(Object key) {
        return lookUp.apply(key);
    }

    public void close() throws InterruptedException {
        for (ExecutorService pool : pools) {
            Contenders.close(pool);
        }
    }
}
