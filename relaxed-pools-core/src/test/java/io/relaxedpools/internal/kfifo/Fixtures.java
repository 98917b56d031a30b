package io.relaxedpools.internal.kfifo;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;

final class Fixtures {
    private Fixtures() {}

    static <E> Store<E> standard(int k, boolean adaptive, int capacity) {
        return KFifo.create(new StoreSettings(
                capacity, 1, false, k, adaptive, 0, 1, 1, (a, b) -> 0, ContentionPolicy.auto(), () -> -1));
    }

    /** Rings have at most four cells, and every operation starts in a lane of the dice's choice. */
    static Shared tiny(int k, int blockSlots, int maxLanes, long origin, IntSupplier dice) {
        return new Shared(
                new Layout(blockSlots, maxLanes, 4, origin, dice, dice), k, false, ContentionPolicy.none(), 1);
    }

    static <E> List<E> contents(Store<E> store) {
        List<E> items = new ArrayList<>();
        Cursor<E> cursor = store.cursor();
        for (E item = cursor.next(); item != null; item = cursor.next()) {
            items.add(item);
        }
        return items;
    }
}
