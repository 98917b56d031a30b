package io.relaxedpools.spring.internal.task;

import static io.relaxedpools.spring.internal.settings.PoolKeys.AUTO_WORKERS;
import static io.relaxedpools.spring.internal.settings.PoolKeys.CAPACITY;
import static io.relaxedpools.spring.internal.settings.PoolKeys.K;
import static io.relaxedpools.spring.internal.settings.PoolKeys.MAX_WORKERS;
import static io.relaxedpools.spring.internal.settings.PoolKeys.WORKERS;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Those of an executor's settings that can change while it runs. The defaults of {@code workers} and {@code
 * max-workers} depend on each other, so it remembers which of the two somebody has chosen.
 */
public final class LiveSettings {
    private final RelaxedExecutor core;
    private final Engine engine;
    private final boolean virtual;
    private boolean workersChosen;
    private boolean maxChosen;

    /** Under {@code auto}, {@code workers} is a controller's target, and {@code maxWorkers} its ceiling */
    public record Size(int workers, int maxWorkers, boolean auto) {}

    LiveSettings(RelaxedExecutor core, Engine engine, boolean virtual, SettingValues values) {
        this.core = core;
        this.engine = engine;
        this.virtual = virtual;
        this.workersChosen = values.get(WORKERS).isPresent();
        this.maxChosen = values.get(MAX_WORKERS).isPresent();
    }

    public Size size() {
        return new Size(core.workers(), core.maxWorkers(), sizingReason() != null);
    }

    /** Returns a sentence on the controller's last decision, or null if the size is fixed. */
    public @Nullable String sizingReason() {
        return engine.sizingReason();
    }

    /**
     * Applies the values that are given.
     *
     * @throws IllegalArgumentException before any change, if the maximum would be below the number of workers
     */
    public synchronized void change(SettingValues given) {
        Integer workers = given.get(WORKERS).orElse(null);
        Integer max = given.get(MAX_WORKERS).orElse(null);
        if (workers != null || max != null) {
            changeSize(workers, max);
            workersChosen |= workers != null;
            maxChosen |= max != null;
        }
        given.get(CAPACITY).ifPresent(core::setCapacity);
        given.get(K).ifPresent(this::setK);
    }

    private void changeSize(@Nullable Integer workers, @Nullable Integer max) {
        Size now = size();
        if (workers == null ? now.auto() : workers == AUTO_WORKERS) {
            engine.resizeAutomatically(max != null ? max : chosenMax(now).orElse(null));
        } else if (workers == null) {
            engine.resize(virtual && !workersChosen ? null : Integer.valueOf(now.workers()), max);
        } else if (max != null) {
            core.resize(workers, max);
        } else {
            // The default maximum of a controller, or of virtual threads, would make the new number no limit at all.
            boolean keepsMax = maxChosen || !(virtual || now.auto());
            core.resize(workers, keepsMax ? Math.max(workers, now.maxWorkers()) : workers);
        }
    }

    /** Applies the values that differ, and the default of each that has gone. The others stay as they are now. */
    public synchronized void follow(SettingValues before, SettingValues after) {
        boolean newWorkers = after.differs(before, WORKERS);
        boolean newMax = after.differs(before, MAX_WORKERS);
        if (newWorkers || newMax) {
            Size now = size();
            Integer workers = (newWorkers ? after.get(WORKERS) : chosenWorkers(now)).orElse(null);
            Integer max = (newMax ? after.get(MAX_WORKERS) : chosenMax(now)).orElse(null);
            if (workers != null && max != null && workers > max) {
                // One of the two is the endpoint's or a customizer's, and gives way to the newer.
                workers = newWorkers ? workers : max;
                max = workers;
            }
            if (workers != null && workers == AUTO_WORKERS) {
                engine.resizeAutomatically(max);
            } else {
                engine.resize(workers, max);
            }
            workersChosen = workers != null;
            maxChosen = max != null;
        }
        if (after.differs(before, CAPACITY)) {
            core.setCapacity(after.get(CAPACITY).orElse(PoolKeys.UNBOUNDED));
        }
        if (after.differs(before, K)) {
            setK(after.get(K).orElse(PoolSpec.of(core.spec().algorithm()).k()));
        }
    }

    private Optional<Integer> chosenWorkers(Size now) {
        return Optional.of(now.auto() ? AUTO_WORKERS : now.workers()).filter(any -> workersChosen);
    }

    private Optional<Integer> chosenMax(Size now) {
        return Optional.of(now.maxWorkers()).filter(any -> maxChosen);
    }

    private void setK(int k) {
        if (k == PoolKeys.ADAPTIVE_K) {
            engine.adaptK();
        } else {
            core.setK(k);
        }
    }
}
