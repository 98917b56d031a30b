package io.relaxedpools.internal.store;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a store keeps for each attached thread. Unlike with a {@code ThreadLocal}, looking up a thread that has nothing
 * here allocates nothing and leaves nothing behind. A change copies the table, and is lock-free.
 *
 * @param <V> the type of the values
 */
public final class ByThread<V> {
    private record Entry<V>(Thread thread, V value) {}

    /** Open addressing by thread id, at most half full, and never written once published. */
    private final PaddedReference<@Nullable Entry<V>[]> table = PaddedReference.of(tableOf(List.of()));

    /** Returns the calling thread's value, or null. */
    public @Nullable V get() {
        Thread current = Thread.currentThread();
        @Nullable Entry<V>[] entries = table.get();
        int mask = entries.length - 1;
        for (int i = hash(current); ; i++) {
            Entry<V> entry = entries[i & mask];
            if (entry == null) {
                return null;
            }
            if (entry.thread == current) {
                return entry.value;
            }
        }
    }

    /** Gives the calling thread a value. If it has several, {@link #get()} returns any one. */
    public void put(V value) {
        replace(value, new Entry<>(Thread.currentThread(), value));
    }

    /** Forgets this very value. */
    public void remove(V value) {
        replace(value, null);
    }

    private void replace(V value, @Nullable Entry<V> replacement) {
        while (true) {
            @Nullable Entry<V>[] entries = table.get();
            List<Entry<V>> kept = new ArrayList<>();
            for (Entry<V> entry : entries) {
                if (entry != null && entry.value != value) {
                    kept.add(entry);
                }
            }
            if (replacement != null) {
                kept.add(replacement);
            }
            if (table.compareAndSet(entries, tableOf(kept))) {
                return;
            }
        }
    }

    private static <V> @Nullable Entry<V>[] tableOf(List<Entry<V>> kept) {
        @SuppressWarnings("unchecked")
        @Nullable
        Entry<V>[] entries = (Entry<V>[]) new Entry<?>[Integer.highestOneBit(kept.size() | 1) * 4];
        int mask = entries.length - 1;
        for (Entry<V> entry : kept) {
            int i = hash(entry.thread);
            while (entries[i & mask] != null) {
                i++;
            }
            entries[i & mask] = entry;
        }
        return entries;
    }

    /** Scatters the ids: workers have consecutive ones, and a stranger would probe through their whole run. */
    private static int hash(Thread thread) {
        return (int) ((thread.getId() * 0x9E3779B97F4A7C15L) >>> 40);
    }
}
