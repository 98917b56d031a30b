package io.relaxedpools.spring.internal.task;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.spring.internal.settings.Key;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An executor or a queue, as meters, the endpoint and health see it.
 *
 * @param executor null for a queue
 */
public record NamedPool(
        String name,
        Supplier<PoolSpec> spec,
        PoolStats stats,
        @Nullable ManagedExecutor executor) {

    public static NamedPool of(ManagedExecutor executor) {
        RelaxedExecutor core = executor.core();
        return new NamedPool(executor.name(), core::spec, core.stats(), executor);
    }

    public String algorithm() {
        return Key.spell(spec.get().algorithm());
    }
}
