package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The methods that use one executor. Those of the same name, such as overloads, share their counts. */
public final class MethodRegistry {
    private final Engine engine;
    private final TimingSampler whole;
    private final Map<String, MethodStats> methods = new HashMap<>();
    private final List<Consumer<MethodStats>> observers = new ArrayList<>();

    MethodRegistry(Engine engine, TimingSampler whole) {
        this.whole = whole;
        this.engine = engine;
    }

    /** Tells the observer of each method, now or when it is first used, until the executor closes. */
    public synchronized void observe(Consumer<MethodStats> observer) {
        observers.add(observer);
        methods.values().forEach(observer);
    }

    synchronized MethodStats of(String name) {
        MethodStats known = methods.get(name);
        if (known != null) {
            return known;
        }
        MethodStats added = new MethodStats(name, new TimingSampler(engine, whole));
        methods.put(name, added);
        observers.forEach(observer -> observer.accept(added));
        return added;
    }

    synchronized void close() {
        observers.clear();
    }
}
