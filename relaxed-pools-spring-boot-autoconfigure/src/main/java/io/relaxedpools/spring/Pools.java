package io.relaxedpools.spring;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;

/** The executors and queues of one application context. */
final class Pools implements DisposableBean {
    private final Map<String, NamedPool> pools = new LinkedHashMap<>();
    private final List<Observer> observers = new ArrayList<>();
    private volatile boolean closing;

    /** Follows the pools as they come and go. */
    interface Observer {
        void added(NamedPool pool);

        void removed(NamedPool pool);
    }

    synchronized void observe(Observer observer) {
        observers.add(observer);
        pools.values().forEach(observer::added);
    }

    synchronized void add(NamedPool pool) {
        if (pools.putIfAbsent(pool.name(), pool) != null) {
            throw new IllegalArgumentException(
                    "There is already an executor or queue named '" + pool.name() + "'; choose another name");
        }
        observers.forEach(observer -> observer.added(pool));
    }

    /** Forgets an executor that was closed early. At the end it stays, so that registries publish its last figures. */
    synchronized void remove(RelaxedTaskExecutor executor) {
        NamedPool pool = pools.get(executor.getName());
        if (!closing && pool != null && executor.equals(pool.executor())) {
            pools.remove(pool.name());
            observers.forEach(observer -> observer.removed(pool));
        }
    }

    synchronized @Nullable NamedPool find(String name) {
        return pools.get(name);
    }

    synchronized List<NamedPool> all() {
        return List.copyOf(pools.values());
    }

    List<RelaxedTaskExecutor> executors() {
        return all().stream().map(NamedPool::executor).filter(Objects::nonNull).toList();
    }

    void beginClosing() {
        closing = true;
    }

    boolean isClosing() {
        return closing;
    }

    /** Closes the executors that are not beans. Those that are depend on this bean, and have been closed already. */
    @Override
    public void destroy() {
        executors().forEach(RelaxedTaskExecutor::close);
    }
}
