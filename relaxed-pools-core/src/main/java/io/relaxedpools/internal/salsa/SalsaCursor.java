package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.Cursor;
import org.jspecify.annotations.Nullable;

/**
 * Walks the lanes one after another, each as far as it reached when the walk entered it. It unlinks the spent chunks
 * that it passes, or removals behind an item that stays would cost ever more memory and scan time.
 *
 * @param <E> the type of the items
 */
final class SalsaCursor<E> implements Cursor<E> {
    private final Lanes lanes;
    private int lane = -1;
    private long end;
    private @Nullable Chunk chunk;
    /** The last chunk of this lane that the walk passed and left linked. */
    private @Nullable Chunk kept;

    private int index;
    private @Nullable Object item;

    SalsaCursor(Lanes lanes) {
        this.lanes = lanes;
    }

    @Override
    public @Nullable E next() {
        item = null;
        while (item == null) {
            Chunk at = chunk;
            if (at == null || at.base + index + 1 >= end) {
                if (lane + 1 == lanes.count()) {
                    return null;
                }
                lane++;
                kept = null;
                end = lanes.get(lane).end();
                enter(lanes.get(lane).oldest());
            } else if (index + 1 == at.slots.length) {
                leave(at);
                enter(lanes.get(lane).after(at));
            } else {
                index++;
                item = at.item(index);
            }
        }
        return SalsaStore.cast(item);
    }

    private void leave(Chunk passed) {
        if (!passed.isSpent()) {
            kept = passed;
        } else if (kept != null) {
            kept.cutOut(passed);
        } else {
            // Everything so far is spent, and this moves the head past it.
            lanes.get(lane).oldest();
        }
    }

    private void enter(@Nullable Chunk next) {
        chunk = next;
        index = next == null ? -1 : next.front() - 1;
    }

    @Override
    public boolean remove() {
        Chunk at = chunk;
        Object found = item;
        item = null;
        return at != null && found != null && lanes.get(lane).remove(at, index, found);
    }
}
