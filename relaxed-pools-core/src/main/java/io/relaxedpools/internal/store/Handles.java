package io.relaxedpools.internal.store;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Keeps {@link VarHandle} set-up out of the algorithms. */
public final class Handles {

    /** The elements of an {@code Object[]}. */
    public static final VarHandle SLOTS = MethodHandles.arrayElementVarHandle(Object[].class);

    private Handles() {}

    /** Finds a field of the class that made {@code lookup}. */
    public static VarHandle field(MethodHandles.Lookup lookup, String name, Class<?> type) {
        try {
            return lookup.findVarHandle(lookup.lookupClass(), name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field " + name + " in " + lookup.lookupClass(), e);
        }
    }
}
