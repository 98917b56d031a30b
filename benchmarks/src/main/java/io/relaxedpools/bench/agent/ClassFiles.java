package io.relaxedpools.bench.agent;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.Opcodes;

/** Reads class files without loading their classes. */
final class ClassFiles {
    private final Map<String, Map<String, Integer>> modifiers = new ConcurrentHashMap<>();

    static byte[] bytesOf(String name) {
        try (InputStream in = ClassLoader.getSystemResourceAsStream(name + ".class")) {
            if (in == null) {
                throw new IllegalStateException("no class file for " + name);
            }
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns whether a field, declared or inherited, has the modifier. An interface's fields are constants. */
    boolean has(String owner, String field, int modifier) {
        return (fieldsOf(owner).getOrDefault(field, Opcodes.ACC_FINAL) & modifier) != 0;
    }

    private Map<String, Integer> fieldsOf(String owner) {
        Map<String, Integer> known = modifiers.get(owner);
        if (known != null) {
            return known;
        }
        ClassReader reader = new ClassReader(bytesOf(owner));
        Map<String, Integer> fields =
                reader.getSuperName() == null ? new HashMap<>() : new HashMap<>(fieldsOf(reader.getSuperName()));
        reader.accept(
                new ClassVisitor(Opcodes.ASM9) {
                    @Override
                    public @Nullable FieldVisitor visitField(
                            int access, String name, String descriptor, String signature, Object value) {
                        fields.put(name, access);
                        return null;
                    }
                },
                ClassReader.SKIP_CODE);
        modifiers.put(owner, fields);
        return fields;
    }
}
