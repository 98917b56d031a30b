package io.relaxedpools.spring;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** An immutable set of settings that have been given a value. */
final class Values {
    static final Values NONE = new Values(Map.of());

    private final Map<Key<?>, Object> values;

    private Values(Map<Key<?>, Object> values) {
        this.values = values;
    }

    <T> Values with(Key<T> key, T value) {
        Map<Key<?>, Object> copy = new HashMap<>(values);
        copy.put(key, value);
        return new Values(copy);
    }

    @SuppressWarnings("unchecked") // with() pairs each key with a value of its type
    <T> Optional<T> get(Key<T> key) {
        return Optional.ofNullable((T) values.get(key));
    }
}
