package io.relaxedpools.internal.workstealing;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One addition to a {@link WorkDeque}. Whoever replaces its item with a fate has taken it. */
final class Cell<E> {

    /** What became of the item, and so of its index. */
    enum Fate {
        /** The owner took it from the bottom and will use the index again. */
        POPPED,
        /** The index is dead, and anybody may move the top past it. */
        SPENT
    }

    private static final VarHandle CONTENT = Handles.field(MethodHandles.lookup(), "content", Object.class);

    @SuppressWarnings("NullAway.Init") // set through the handle
    private volatile Object content;

    Cell(E item) {
        CONTENT.set(this, item); // Plain: the release write of the ring's slot publishes it.
    }

    /** Returns the item, or null once it is taken. */
    @SuppressWarnings("unchecked")
    @Nullable
    E item() {
        Object seen = content;
        return seen instanceof Fate ? null : (E) seen;
    }

    boolean isPopped() {
        return content == Fate.POPPED;
    }

    /** Takes the item, or returns null if somebody else has. The CAS linearizes the removal. */
    @Nullable
    E claim(Fate fate) {
        E item = item();
        return item != null && CONTENT.compareAndSet(this, item, fate) ? item : null;
    }
}
