package io.relaxedpools.internal.store;

import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Walks the parts of a store one after another. Items must never move between the parts.
 *
 * @param <P> the type of the parts
 * @param <E> the type of the items
 */
public final class JoinedCursor<P, E> implements Cursor<E> {
    private final Iterator<P> parts;
    private final Function<P, Cursor<E>> open;
    private @Nullable Cursor<E> current;
    private long skippedInEarlier;

    /** Opens each part's cursor on reaching it. */
    public JoinedCursor(Iterable<P> parts, Function<P, Cursor<E>> open) {
        this.parts = parts.iterator();
        this.open = open;
    }

    @Override
    public @Nullable E next() {
        E item = current == null ? null : current.next();
        while (item == null) {
            skippedInEarlier = skipped();
            if (!parts.hasNext()) {
                current = null;
                return null;
            }
            current = open.apply(parts.next());
            item = current.next();
        }
        return item;
    }

    @Override
    public long skipped() {
        return skippedInEarlier + (current == null ? 0 : current.skipped());
    }

    @Override
    public boolean remove() {
        return current != null && current.remove();
    }
}
