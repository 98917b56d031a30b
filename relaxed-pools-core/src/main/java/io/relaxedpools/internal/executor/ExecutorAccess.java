package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lets the Spring module, which has futures of its own, cancel and await them as the core does, without a public method. */
public final class ExecutorAccess {
    private static volatile @Nullable Function<RelaxedExecutor, WorkerPool> pools;

    private ExecutorAccess() {}

    /** Called once, as {@link RelaxedExecutor} initializes. */
    public static void install(Function<RelaxedExecutor, WorkerPool> access) {
        pools = access;
    }

    public static WorkerPool poolOf(RelaxedExecutor executor) {
        return Objects.requireNonNull(pools).apply(executor);
    }
}
