package io.relaxedpools;

import io.relaxedpools.cpu.internal.UsableCpus;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** Estimates the bytes that a pool holds on to, by walking this library's objects and the JDK containers among them. */
public final class Footprint {
    /** What an idle pool may keep. SALSA keeps a chunk for each lane, and a few words a lane for each consumer. */
    public static final long IDLE = 1024L * (192 + 8L * UsableCpus.stripes());

    private static final int HEADER = 16;

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Deque<Object> open = new ArrayDeque<>();

    private Footprint() {}

    public static long of(Object root) throws IllegalAccessException {
        Footprint walk = new Footprint();
        walk.reach(root);
        long bytes = 0;
        while (!walk.open.isEmpty()) {
            bytes += HEADER + walk.visit(walk.open.pop());
        }
        return bytes;
    }

    private void reach(Object object) {
        if (object != null && seen.add(object)) {
            open.push(object);
        }
    }

    private long visit(Object object) throws IllegalAccessException {
        if (object instanceof Object[] array) {
            for (Object element : array) {
                reach(element);
            }
            return 4L * array.length;
        }
        if (object.getClass().isArray()) {
            return width(object.getClass().getComponentType()) * Array.getLength(object);
        }
        long bytes = 0;
        Class<?> type = object.getClass();
        for (; type.getName().startsWith("io.relaxedpools."); type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    field.setAccessible(true);
                    bytes += width(field.getType());
                    reach(field.getType().isPrimitive() ? null : field.get(object));
                }
            }
        }
        return bytes + visitContainer(object);
    }

    private long visitContainer(Object object) {
        if (object instanceof AtomicReference<?> reference) {
            reach(reference.get());
        } else if (object instanceof AtomicReferenceArray<?> array) {
            for (int i = 0; i < array.length(); i++) {
                reach(array.get(i));
            }
            return 4L * array.length();
        } else if (object instanceof AtomicIntegerArray array) {
            return 4L * array.length();
        } else if (object instanceof AtomicLongArray array) {
            return 8L * array.length();
        } else if (object instanceof Collection<?> items && !(object instanceof RelaxedPool)) {
            items.forEach(this::reach);
            return 24L * items.size();
        }
        return 0;
    }

    private static long width(Class<?> type) {
        return type == long.class || type == double.class ? 8 : type == byte.class || type == boolean.class ? 1 : 4;
    }
}
