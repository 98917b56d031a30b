package io.relaxedpools.internal.script;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.IntBinaryOperator;
import org.awaitility.Awaitility;

/** Small steps that tests of stores repeat. */
public final class Stores {

    private Stores() {}

    public static StoreSettings settings(int treeHeight, int partitions) {
        return settings(treeHeight, partitions, 1, (from, to) -> 10);
    }

    public static StoreSettings settings(int treeHeight, int partitions, int nodes, IntBinaryOperator distance) {
        return new StoreSettings(
                StoreSettings.UNBOUNDED, 2, 2, false, treeHeight, partitions, nodes, distance, ContentionPolicy.none());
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

    /** Starts the work on a new daemon thread. */
    public static <T> FutureTask<T> start(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    public static void awaitCollected(Reference<?> reference) {
        Awaitility.await()
                .pollDelay(Duration.ZERO)
                .atMost(Duration.ofSeconds(30))
                .until(() -> {
                    System.gc();
                    return reference.refersTo(null);
                });
    }

    /** Reads a private field, for guarantees about memory that no method shows. */
    public static Object field(Class<?> owner, String name, Object target) throws ReflectiveOperationException {
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        return field.get(target);
    }
}
