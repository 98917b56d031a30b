package io.relaxedpools.internal.worker;

import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.internal.Ranges;
import org.jspecify.annotations.Nullable;

/**
 * How many workers start on demand, and how many there may be when tasks keep waiting or the backlog is full.
 *
 * @param auto whether {@code workers} is a controller's target, beyond which none starts, and {@code maxWorkers} its
 *     ceiling
 */
public record Size(int workers, int maxWorkers, boolean auto) {
    private static final int LIMIT = 32_767;
    private static final int DEFAULT_CEILING = 256;

    public Size {
        check("workers", workers);
        Ranges.check("maxWorkers", maxWorkers, workers, LIMIT);
    }

    public Size(int workers, int maxWorkers) {
        this(workers, maxWorkers, false);
    }

    /** Fills in the default of whichever is null. */
    public static Size fixed(@Nullable Integer workers, @Nullable Integer maxWorkers, boolean virtualThreads) {
        int byDefault = virtualThreads ? LIMIT : defaultWorkers();
        int core = workers != null ? workers : maxWorkers != null ? Math.min(byDefault, maxWorkers) : byDefault;
        return new Size(core, maxWorkers != null ? maxWorkers : core);
    }

    /** Returns the size at which a controller starts, under the given ceiling or else the default one. */
    public static Size auto(@Nullable Integer maxWorkers) {
        int ceiling = maxWorkers != null ? check("maxWorkers", maxWorkers) : DEFAULT_CEILING;
        return new Size(Math.min(defaultWorkers(), ceiling), ceiling, true);
    }

    static int defaultWorkers() {
        return Math.max(8, Cpu.current().usableCpus());
    }

    public static int check(String name, int value) {
        return Ranges.check(name, value, 1, LIMIT);
    }

    /** Returns how many workers there may be now. */
    public int limit() {
        return auto ? workers : maxWorkers;
    }

    /** Returns the same size with another target, which is held to the ceiling. */
    public Size withTarget(int target) {
        return new Size(Math.min(target, maxWorkers), maxWorkers, true);
    }
}
