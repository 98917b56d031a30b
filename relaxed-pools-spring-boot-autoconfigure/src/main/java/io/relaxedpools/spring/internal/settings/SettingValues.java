package io.relaxedpools.spring.internal.settings;

import java.util.HashMap;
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

    @SuppressWarnings("unchecked") // with() pairs each key with a value of its type
    public <T> Optional<T> get(Key<T> key) {
        return Optional.ofNullable((T) values.get(key));
    }
}
