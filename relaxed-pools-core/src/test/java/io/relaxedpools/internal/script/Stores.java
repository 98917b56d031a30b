package io.relaxedpools.internal.script;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntBinaryOperator;

/** Small steps that tests of stores repeat. */
public final class Stores {

    private Stores() {}

    public static StoreSettings settings(int treeHeight, int partitions) {
        return settings(treeHeight, partitions, 1, (from, to) -> 10);
    }

    public static StoreSettings settings(int treeHeight, int partitions, int nodes, IntBinaryOperator distance) {
        return new StoreSettings(
                StoreSettings.UNBOUNDED,
                2,
                false,
                2,
                false,
                treeHeight,
                partitions,
                nodes,
                distance,
                ContentionPolicy.none(),
                () -> -1);
    }

    public static <E> List<E> walk(Store<E> store) {
        List<E> met = new ArrayList<>();
        Cursor<E> cursor = store.cursor();
        for (E item = cursor.next(); item != null; item = cursor.next()) {
            met.add(item);
        }
        return met;
    }

    public static <E> List<E> drain(Store<E> store) {
        List<E> taken = new ArrayList<>();
        for (E item = store.poll(); item != null; item = store.poll()) {
            taken.add(item);
        }
        return taken;
    }

    /** Reads a private field, for guarantees about memory that no method shows. */
    public static Object field(Class<?> owner, String name, Object target) throws ReflectiveOperationException {
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        return field.get(target);
    }
}
