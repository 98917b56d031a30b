package io.relaxedpools;

import io.relaxedpools.internal.salsa.SalsaStore;
import io.relaxedpools.internal.salsa.SalsaTuning;
import org.jspecify.annotations.NullMarked;

/** Reaches the package-private {@link PoolSpec#withStore}, to weigh mechanisms that users cannot switch off. */
@NullMarked
public final class SalsaVariants {
    private SalsaVariants() {}

    public static PoolSpec withoutBalancing(PoolSpec spec) {
        return spec.withStore(
                settings -> new SalsaStore<>(settings, SalsaTuning.of(settings).withoutBalancing()));
    }
}
