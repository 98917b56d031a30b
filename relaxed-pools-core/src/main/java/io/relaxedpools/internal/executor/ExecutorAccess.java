package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lets the Spring module, which has futures of its own, report their cancellation without a public method. */
public final class ExecutorAccess {
    private static volatile @Nullable Function<RelaxedExecutor, Backlog> backlogs;

    private ExecutorAccess() {}

    /** Called once, as {@link RelaxedExecutor} initializes. */
    public static void install(Function<RelaxedExecutor, Backlog> access) {
        backlogs = access;
    }

    public static Backlog backlogOf(RelaxedExecutor executor) {
        return Objects.requireNonNull(backlogs).apply(executor);
    }
}
