package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Rules;
import io.relaxedpools.spring.internal.settings.GroupKeys;
import io.relaxedpools.spring.internal.settings.GroupSettings;
import io.relaxedpools.spring.internal.settings.SettingValues;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The groups of one executor. A group's rules are those that the code gives it, then the settings over those, and then the
 * endpoint's changes. A refresh that changes a key also ends the endpoint's change to it.
 */
public final class GroupRegistry {
    private final Engine engine;
    private final Supplier<GroupSettings> settings;
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    /** By the names that the code uses, for a look-up without the lock. */
    private final Map<String, Entry> byCodeName = new ConcurrentHashMap<>();

    private final List<Consumer<Engine.Group>> observers = new ArrayList<>();

    private static final class Entry {
        final Engine.Group group;
        volatile Rules base;
        SettingValues configured;
        SettingValues changed = SettingValues.NONE;

        Entry(Engine.Group group, Rules base, SettingValues configured) {
            this.group = group;
            this.base = base;
            this.configured = configured;
        }
    }

    GroupRegistry(Engine engine, Supplier<GroupSettings> settings) {
        this.engine = engine;
        this.settings = settings;
    }

    /** Returns a method's group. */
    public synchronized Engine.Group of(String name) {
        return entryOf(Rules.of(name)).group;
    }

    /** Returns the group that the code describes so. */
    Engine.Group of(Rules base) {
        Entry known = byCodeName.get(base.name());
        return known != null && known.base.equals(base) ? known.group : define(base);
    }

    private synchronized Engine.Group define(Rules base) {
        Entry entry = entryOf(base);
        entry.base = base;
        apply(entry);
        byCodeName.put(base.name(), entry);
        return entry.group;
    }

    private Entry entryOf(Rules base) {
        String name = Objects.requireNonNullElse(settings.get().find(base.name()), base.name());
        Entry entry = entries.get(name);
        if (entry == null) {
            boolean first = engine.ungrouped() == null;
            SettingValues configured = settings.get().valuesOf(name);
            entry = new Entry(engine.group(GroupKeys.apply(configured, name, base)), base, configured);
            entries.put(name, entry);
            List<Engine.Group> added = first ? all() : List.of(entry.group);
            observers.forEach(added::forEach);
        }
        return entry;
    }

    private void apply(Entry entry) {
        String name = entry.group.rules().name();
        var unused = engine.group(GroupKeys.apply(entry.configured.with(entry.changed), name, entry.base));
    }

    /** Returns null unless there is a group of that name whose rules can change. */
    public synchronized Engine.@Nullable Group change(String name, SettingValues given) {
        Entry entry = entries.get(Objects.requireNonNullElse(settings.get().find(name), name));
        if (entry == null) {
            return null;
        }
        entry.changed = entry.changed.with(given);
        apply(entry);
        return entry.group;
    }

    /** Reads the settings again, and returns the groups that have changed. */
    public synchronized List<Engine.Group> refresh() {
        List<Engine.Group> changed = new ArrayList<>();
        entries.forEach((name, entry) -> {
            SettingValues next = settings.get().valuesOf(name);
            Rules before = entry.group.rules();
            entry.changed = entry.changed.without(GroupKeys.LIVE.stream()
                    .filter(key -> next.differs(entry.configured, key))
                    .toList());
            entry.configured = next;
            apply(entry);
            if (!entry.group.rules().equals(before)) {
                changed.add(entry.group);
            }
        });
        return changed;
    }

    /** Returns them with the group of the tasks that have none, or else nothing if the executor is not shared. */
    public synchronized List<Engine.Group> all() {
        List<Engine.Group> all = new ArrayList<>();
        entries.values().forEach(entry -> all.add(entry.group));
        Engine.Group ungrouped = engine.ungrouped();
        if (ungrouped != null) {
            all.add(ungrouped);
        }
        return all;
    }

    /** Tells the observer of each group, now or when it is first used, until the executor closes. */
    public synchronized void observe(Consumer<Engine.Group> observer) {
        observers.add(observer);
        all().forEach(observer);
    }

    synchronized void close() {
        observers.clear();
    }
}
