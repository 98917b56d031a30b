package io.relaxedpools.atomic;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Finds {@link VarHandle}s for this package, which may not depend on the stores' tools. */
final class Fields {

    private Fields() {}

    static VarHandle find(MethodHandles.Lookup owner, String field, Class<?> type) {
        try {
            return owner.findVarHandle(owner.lookupClass(), field, type);
        } catch (NoSuchFieldException | IllegalAccessException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }
}
