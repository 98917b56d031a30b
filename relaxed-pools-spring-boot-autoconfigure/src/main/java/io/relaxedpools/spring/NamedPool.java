package io.relaxedpools.spring;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An executor or a queue, as meters, the endpoint and health see it.
 *
 * @param executor null for a queue
 */
record NamedPool(
        String name,
        Supplier<PoolSpec> spec,
        PoolStats stats,
        @Nullable RelaxedTaskExecutor executor) {

    static NamedPool of(RelaxedTaskExecutor executor) {
        RelaxedExecutor core = executor.getRelaxedExecutor();
        return new NamedPool(executor.getName(), core::spec, core.stats(), executor);
    }

    String algorithm() {
        return Key.spell(spec.get().algorithm());
    }
}
