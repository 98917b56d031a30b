package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.SizedCall;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;

/** The connection pools of an application, of which calls under a controller have to leave a part to the rest of it. */
public final class Databases implements AopInfrastructureBean {
    private final List<Engine> engines = new CopyOnWriteArrayList<>();
    private final Map<String, Supplier<@Nullable Pool>> byManager = new ConcurrentSkipListMap<>();
    private final Map<Object, ConnectionSlots> slots = Collections.synchronizedMap(new WeakHashMap<>());

    /** A connection pool, with its size and its timeout for a connection as they are now. */
    public record Pool(Object source, int connections, long timeoutMillis) {}

    void add(Engine engine) {
        engines.add(engine);
    }

    void remove(Engine engine) {
        engines.remove(engine);
    }

    /** Takes the name of a transaction manager's bean. */
    public void add(String manager, Supplier<@Nullable Pool> pool) {
        byManager.put(manager, pool);
    }

    /** Returns the current thread's call, if a controller has let it start. */
    public @Nullable SizedCall currentCall() {
        for (Engine engine : engines) {
            SizedCall call = engine.sizedCall();
            if (call != null) {
                return call;
            }
        }
        return null;
    }

    public ConnectionSlots slotsOf(Pool pool) {
        return slots.computeIfAbsent(pool.source, any -> new ConnectionSlots());
    }

    /** Returns them by the names of their transaction managers. */
    public Map<String, Pool> pools() {
        Map<String, Pool> pools = new LinkedHashMap<>();
        byManager.forEach((manager, source) -> {
            Pool pool = source.get();
            if (pool != null) {
                pools.put(manager, pool);
            }
        });
        return pools;
    }
}
