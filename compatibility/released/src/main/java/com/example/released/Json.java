package com.example.released;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.json.JsonParserFactory;

/** A JSON value, or none. It is read through Boot, whose Jackson differs between versions. */
record Json(@Nullable Object value) {

    static Json parse(String text) {
        return new Json(JsonParserFactory.getJsonParser().parseMap(text));
    }

    Json at(String... path) {
        Object found = value;
        for (String name : path) {
            found = found instanceof Map<?, ?> map ? map.get(name) : null;
        }
        return new Json(found);
    }

    boolean exists() {
        return value != null;
    }

    String text() {
        return String.valueOf(value);
    }

    List<Json> items() {
        return value instanceof List<?> list ? list.stream().map(Json::new).toList() : List.of();
    }

    /** Returns the path and type of each number, boolean and string within this value. */
    Stream<String> fields(String path) {
        if (value instanceof Map<?, ?> map) {
            return map.keySet().stream().map(String::valueOf).flatMap(name -> at(name).fields(path + "." + name));
        }
        if (value instanceof List) {
            return items().stream().flatMap(item -> item.fields(path + "[]"));
        }
        String type = value instanceof Number ? "number" : value instanceof Boolean ? "boolean" : "string";
        return exists() ? Stream.of(path + ": " + type) : Stream.empty();
    }
}
