package io.relaxedpools.internal.kfifo;

import io.relaxedpools.internal.store.Cursor;
import org.jspecify.annotations.Nullable;

/** Walks the slots in order: older segments first, and within a segment in no order of age. */
final class ItemCursor<E> implements Cursor<E> {
    private final BlockWalk walk;
    private @Nullable Block block;
    private int slot = -1;

    ItemCursor(BlockWalk walk) {
        this.walk = walk;
        block = walk.next();
    }

    @Override
    @SuppressWarnings("unchecked")
    public @Nullable E next() {
        while (block != null) {
            slot = block.nextOccupied(slot + 1);
            if (slot < 0) {
                block = walk.next();
                continue;
            }
            Object item = block.itemAt(slot);
            if (item != null) {
                return (E) item;
            }
        }
        return null;
    }

    @Override
    public boolean remove() {
        if (block == null || slot < 0 || !block.remove(slot)) {
            return false;
        }
        walk.tidy();
        return true;
    }
}
