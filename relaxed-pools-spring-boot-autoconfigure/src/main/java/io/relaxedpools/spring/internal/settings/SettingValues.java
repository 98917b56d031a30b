package io.relaxedpools.spring.internal.settings;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An immutable set of settings that have been given a value. */
public final class SettingValues {
    public static final SettingValues NONE = new SettingValues(Map.of());

    private final Map<Key<?>, Object> values;

    private SettingValues(Map<Key<?>, Object> values) {
        this.values = values;
    }

    public <T> SettingValues with(Key<T> key, T value) {
        Map<Key<?>, Object> copy = new HashMap<>(values);
        copy.put(key, value);
        return new SettingValues(copy);
    }

    /** Returns these values, overridden by those that the other has. */
    public SettingValues with(SettingValues other) {
        Map<Key<?>, Object> copy = new HashMap<>(values);
        copy.putAll(other.values);
        return new SettingValues(copy);
    }

    public SettingValues without(List<Key<?>> keys) {
        Map<Key<?>, Object> copy = new HashMap<>(values);
        keys.forEach(copy::remove);
        return new SettingValues(copy);
    }

    /** Returns whether the two disagree on the key's value, or on whether it has one. */
    public boolean differs(SettingValues other, Key<?> key) {
        return !get(key).equals(other.get(key));
    }

    /** Gives the key the value, if there is one and the key has none. */
    <T> SettingValues orElse(Key<T> key, Optional<T> value) {
        return values.containsKey(key)
                ? this
                : value.map(present -> with(key, present)).orElse(this);
    }

    @SuppressWarnings("unchecked") // with() pairs each key with a value of its type
    public <T> Optional<T> get(Key<T> key) {
        return Optional.ofNullable((T) values.get(key));
    }
}
