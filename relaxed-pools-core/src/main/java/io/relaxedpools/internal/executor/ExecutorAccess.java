package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the Spring module needs of an executor, and users do not: reached here, it needs no public method. */
public abstract class ExecutorAccess {
    private static volatile @Nullable ExecutorAccess installed;

    protected ExecutorAccess() {}

    /** Called once, as {@link RelaxedExecutor} initializes. */
    public static void install(ExecutorAccess access) {
        installed = access;
    }

    public static WorkerPool poolOf(RelaxedExecutor executor) {
        return Objects.requireNonNull(installed).pool(executor);
    }

    /** Hands k to its controller, until the next {@link RelaxedExecutor#setK}. */
    public static void adaptK(RelaxedExecutor executor) {
        Objects.requireNonNull(installed).setAdaptiveK(executor);
    }

    protected abstract WorkerPool pool(RelaxedExecutor executor);

    protected abstract void setAdaptiveK(RelaxedExecutor executor);
}
