package io.relaxedpools.spring.internal.task;

import io.relaxedpools.spring.internal.settings.GroupSettings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.beans.factory.DisposableBean;

/** The executors and queues of one application context. */
public final class PoolRegistry implements DisposableBean, AopInfrastructureBean {
    private final Map<String, NamedPool> pools = new LinkedHashMap<>();
    private final List<Observer> observers = new ArrayList<>();
    private final JointDrain drain = new JointDrain(this::executors);
    private final Databases databases;
    private final boolean enabled;
    private final boolean metersMethods;
    private volatile GroupSettings groups;
    private volatile boolean closing;
    private volatile @Nullable String notice;

    public PoolRegistry(boolean enabled, boolean metersMethods, GroupSettings groups, Databases databases) {
        this.databases = databases;
        this.groups = groups;
        this.enabled = enabled;
        this.metersMethods = metersMethods;
    }

    public GroupSettings groups() {
        return groups;
    }

    /** The caller refreshes the executors' groups afterwards. */
    public void setGroups(GroupSettings groups) {
        this.groups = groups;
    }

    public Databases databases() {
        return databases;
    }

    boolean metersMethods() {
        return metersMethods;
    }

    /** Returns whether the starter is switched off and has no pool, so that it should show nowhere. */
    public synchronized boolean isUnused() {
        return !enabled && pools.isEmpty();
    }

    /** Returns why work does not run on the application's pool, or null if nothing speaks against it. */
    public @Nullable String notice() {
        return notice;
    }

    public void setNotice(String notice) {
        this.notice = notice;
    }

    /** Follows the pools as they come and go. */
    public interface Observer {
        void added(NamedPool pool);

        void removed(NamedPool pool);
    }

    public synchronized void observe(Observer observer) {
        observers.add(observer);
        pools.values().forEach(observer::added);
    }

    public synchronized void add(NamedPool pool) {
        if (pools.putIfAbsent(pool.name(), pool) != null) {
            throw new IllegalArgumentException(
                    "There is already an executor or queue named '" + pool.name() + "'; choose another name");
        }
        observers.forEach(observer -> observer.added(pool));
    }

    /** Forgets an executor that was closed early. At the end it stays, so that registries publish its last figures. */
    synchronized void remove(ManagedExecutor executor) {
        NamedPool pool = pools.get(executor.name());
        if (!closing && pool != null && executor.equals(pool.executor())) {
            pools.remove(pool.name());
            observers.forEach(observer -> observer.removed(pool));
        }
    }

    public synchronized @Nullable NamedPool find(String name) {
        return pools.get(name);
    }

    public @Nullable ManagedExecutor findExecutor(String name) {
        NamedPool pool = find(name);
        return pool == null ? null : pool.executor();
    }

    public synchronized List<NamedPool> all() {
        return List.copyOf(pools.values());
    }

    public List<ManagedExecutor> executors() {
        return all().stream().map(NamedPool::executor).filter(Objects::nonNull).toList();
    }

    public JointDrain drain() {
        return drain;
    }

    /** Only the first call counts. */
    public void beginClosing() {
        if (!closing) {
            closing = true;
            executors().forEach(executor -> executor.shutdown().begin());
        }
    }

    public boolean isClosing() {
        return closing;
    }

    /** Closes the executors that are not beans. Those that are depend on this bean, and have been closed already. */
    @Override
    public void destroy() {
        for (ManagedExecutor executor : executors()) {
            if (!closing) {
                // The start-up has failed.
                executor.shutdown().skipDrain();
            }
            executor.close();
        }
    }
}
