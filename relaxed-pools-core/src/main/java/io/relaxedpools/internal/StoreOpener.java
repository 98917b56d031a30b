package io.relaxedpools.internal;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.store.Store;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lets the executor's package turn a {@code PoolSpec} into a store, without a public method that users could call. */
public abstract class StoreOpener {
    private static volatile @Nullable StoreOpener installed;

    /** Called once, as {@code PoolSpec} initializes: before anybody can hold a spec. */
    public static void install(StoreOpener opener) {
        installed = opener;
    }

    public static StoreOpener get() {
        return Objects.requireNonNull(installed);
    }

    /** Creates an empty store for a {@code PoolSpec}, whose consumers will run where {@code placement} says. */
    public abstract <E> Store<E> open(Object spec, Placement placement);
}
