package io.relaxedpools.bench.sim;

import java.lang.reflect.Array;
import java.util.HashMap;
import java.util.Map;
import org.openjdk.jol.info.ClassLayout;
import org.openjdk.jol.info.FieldLayout;
import org.openjdk.jol.vm.VM;

/** Where this JVM puts the fields or elements of one class. */
final class Layout {
    static final String ELEMENT = "[]";

    private static final ClassValue<Layout> ALL = new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
            return new Layout(type);
        }
    };

    private final Class<?> type;
    /** The size of an instance, or of an array's header. */
    private final long fixedBytes;

    private final int elementBytes;
    private final Map<Long, String> names = new HashMap<>();

    private Layout(Class<?> type) {
        this.type = type;
        if (type.isArray()) {
            fixedBytes = VM.current().arrayBaseOffset(type.getComponentType().getName());
            elementBytes = VM.current().arrayIndexScale(type.getComponentType().getName());
        } else {
            ClassLayout layout = ClassLayout.parseClass(type);
            fixedBytes = layout.instanceSize();
            elementBytes = 0;
            for (FieldLayout field : layout.fields()) {
                names.put(field.offset(), label(field.hostClass(), field.name()));
            }
        }
    }

    static Layout of(Object object) {
        return ALL.get(object.getClass());
    }

    /** Returns a field's name after that of its class, without the package. */
    static String label(String className, String field) {
        return className.substring(Math.max(className.lastIndexOf('/'), className.lastIndexOf('.')) + 1) + "." + field;
    }

    long sizeOf(Object object) {
        return type.isArray() ? (offsetOf(Array.getLength(object)) + 7) & -8 : fixedBytes;
    }

    long offsetOf(int index) {
        return fixedBytes + (long) index * elementBytes;
    }

    /** Finds a field as the JVM does: in the class with this internal name, or above it. */
    long offsetOf(String owner, String field) {
        boolean reached = false;
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            reached |= each.getName().equals(owner.replace('/', '.'));
            for (var declared : each.getDeclaredFields()) {
                if (reached && declared.getName().equals(field)) {
                    return VM.current().fieldOffset(declared);
                }
            }
        }
        throw new IllegalStateException(type + " has no field " + label(owner, field));
    }

    String nameAt(long offset) {
        return type.isArray() ? ELEMENT : names.getOrDefault(offset, "an object's header");
    }
}
